#include "psycho/masking_kernels.h"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "psycho/masking_kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/range_sums-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::psycho::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

constexpr float kTiny = 1e-12F;

/// Between these intensities, 30 and 90 dB SPL, a masker goes from spreading as a soft one to spreading as a loud one.
constexpr float kLog2SoftLevel = 10;
constexpr float kLog2LoudLevel = 30;

/// Each slope is a first-order recursion, scaled so that a flat spectrum stays as it is.
void spread(const Partitions& partitions, const PartitionValues& soft, const PartitionValues& loud,
            PartitionValues& total) {
  PartitionValues from_above;
  float soft_tail = 0;
  float loud_tail = 0;
  float down_tail = 0;
  for (int up = 0, down = kPartitions - 1; up < kPartitions; ++up, --down) {
    soft_tail = soft_tail * partitions.soft_upward[up] + soft[up] * (1 - partitions.soft_upward[up]);
    loud_tail = loud_tail * partitions.loud_upward[up] + loud[up] * (1 - partitions.loud_upward[up]);
    down_tail = down_tail * partitions.downward[down] + (soft[down] + loud[down]) * (1 - partitions.downward[down]);
    total[up] = soft_tail + loud_tail;
    from_above[down] = down_tail;
  }
  constexpr float kShareFromAbove = 1.0F / 3;
  for (int i = 0; i < kPartitions; ++i) total[i] += kShareFromAbove * (from_above[i] - total[i]);
}

}  // namespace

void sum_zones(const float* power, const ZoneEdges& edges, ZoneValues& sums) {
  sum_ranges(power, edges, {sums.data()}, [](Floats value, Floats* totals) HWY_ATTR { totals[0] += value; });
}

void spectral_weights(const float* power, const Partitions& partitions, const MaskingTuning& tuning, float volume,
                      PartitionValues& weights) {
  PartitionValues energy, magnitude, soft, loud, excitation;
  sum_ranges(power, partitions.edges, {energy.data(), magnitude.data()}, [](Floats value, Floats* totals) HWY_ATTR {
    totals[0] += value;
    totals[1] = hn::MulAdd(value, hn::ApproximateReciprocalSqrt(value + splat(kTiny)), totals[1]);
  });

  for (int i = 0; i < kPartitions; i += kLanes) {
    const Floats level = fast_log2(hn::MulAdd(load(&energy[i]) * splat(volume), load(&partitions.to_intensity[i]),
                                              load(&partitions.internal_noise[i])));
    const Floats masker = fast_exp2(level * splat(tuning.addition_exponent));
    const Floats loudness = (level - splat(kLog2SoftLevel)) * splat(1 / (kLog2LoudLevel - kLog2SoftLevel));
    const Floats loud_part = masker * hn::Min(hn::Max(loudness, splat(0.0F)), splat(1.0F));
    store(loud_part, &loud[i]);
    store(masker - loud_part, &soft[i]);
  }
  spread(partitions, soft, loud, excitation);

  const Floats louder_noise = fast_log2(splat(volume)) * splat(tuning.noise_exponent);
  constexpr float kFlatnessOfNoise = std::numbers::pi_v<float> / 4;
  const float exponent = (tuning.loudness_exponent - tuning.noise_exponent) / tuning.addition_exponent;
  for (int i = 0; i < kPartitions; i += kLanes) {
    const Floats magnitudes = load(&magnitude[i]);
    const Floats flatness =
        hn::MulAdd(magnitudes, magnitudes, splat(kTiny)) /
        hn::MulAdd(load(&energy[i]) * splat(kFlatnessOfNoise), load(&partitions.bins[i]), splat(kTiny));
    const Floats tonality = hn::Min(fast_log2(flatness), splat(0.0F)) * splat(tuning.tonality_exponent);
    store(fast_exp2(hn::MulAdd(fast_log2(load(&excitation[i])), splat(exponent),
                               load(&partitions.log2_weight[i]) + louder_noise - tonality)),
          &weights[i]);
  }
}

void temporal_weights(const ZoneValues* levels, const EnvelopeRule& rule, ZoneValues* temporal_weight) {
  const int slots = static_cast<int>(rule.shares.size());
  for (int zone = 0; zone < kZones; zone += kLanes) {
    Floats envelope = splat(0.0F);
    Floats frame_level = splat(0.0F);
    for (int slot = -slots / 2; slot < slots; ++slot) {
      const Floats level = load(&levels[slot][zone]);
      envelope = hn::Max(level, envelope * splat(rule.forward_decay));
      if (slot < 0) continue;
      frame_level = hn::MulAdd(level, splat(rule.shares[slot]), frame_level);
      store(envelope, &temporal_weight[slot][zone]);
    }
    const Floats log2_frame_level = fast_log2(frame_level);
    for (int slot = slots - 1; slot >= 0; --slot) {
      envelope = hn::Max(load(&temporal_weight[slot][zone]), envelope * splat(rule.backward_decay));
      store(fast_exp2((log2_frame_level - fast_log2(envelope)) * splat(rule.exponent)), &temporal_weight[slot][zone]);
    }
  }
}

}  // namespace sone::psycho::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::psycho {

HWY_EXPORT(sum_zones);
HWY_EXPORT(spectral_weights);
HWY_EXPORT(temporal_weights);

void sum_zones(const float* power, const ZoneEdges& edges, ZoneValues& sums) {
  HWY_DYNAMIC_DISPATCH(sum_zones)(power, edges, sums);
}

void spectral_weights(const float* power, const Partitions& partitions, const MaskingTuning& tuning, float volume,
                      PartitionValues& weights) {
  HWY_DYNAMIC_DISPATCH(spectral_weights)(power, partitions, tuning, volume, weights);
}

void temporal_weights(const ZoneValues* levels, const EnvelopeRule& rule, ZoneValues* temporal_weight) {
  HWY_DYNAMIC_DISPATCH(temporal_weights)(levels, rule, temporal_weight);
}

}  // namespace sone::psycho
#endif
