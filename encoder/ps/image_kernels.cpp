#include "encoder/ps/image_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/ps/image_kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::ps::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

/// Measures mixing matrices against an Image, which is that of several bands, or of one band in every lane.
struct ImageMeter {
  template <class Load>
  HWY_INLINE ImageMeter(Load statistic, const Tuning& tuning)
      : mono(statistic(kMono)),
        decorrelated(statistic(kDecorrelated)),
        correlation(statistic(kMonoDecorrelated)),
        width_weight(splat(tuning.ps_width_weight)) {
    constexpr float kEnergyFloor = 1e-9F;
    floor_energy =
        hn::MulAdd(statistic(kLeft) + statistic(kRight), splat(tuning.ps_cross_masking), splat(kEnergyFloor));
    measure(statistic(kLeft), statistic(kRight), statistic(kLeftRight), wanted);
  }

  /// Of left, right, mid and side, from the energies and the correlation of left and right.
  HWY_INLINE void measure(Floats left, Floats right, Floats cross, Floats* loudness) const {
    const Floats mean = (left + right) * splat(0.5F);
    const Floats energies[] = {left, right, mean + cross, mean - cross};
    for (int i = 0; i < 4; ++i) loudness[i] = hn::Sqrt(hn::Sqrt(hn::Abs(energies[i]) + floor_energy));
  }

  /// Each output is h1 * mono + h2 * decorrelated, so its energies follow from those of the two inputs.
  template <class Load>
  HWY_INLINE Floats error(Load coefficient) const {
    const Floats left_mono = hn::MulAdd(coefficient(kH11), mono, coefficient(kH21) * correlation);
    const Floats left_decorrelated = hn::MulAdd(coefficient(kH11), correlation, coefficient(kH21) * decorrelated);
    const Floats right_mono = hn::MulAdd(coefficient(kH12), mono, coefficient(kH22) * correlation);
    const Floats right_decorrelated = hn::MulAdd(coefficient(kH12), correlation, coefficient(kH22) * decorrelated);
    Floats errors[4];
    measure(hn::MulAdd(coefficient(kH11), left_mono, coefficient(kH21) * left_decorrelated),
            hn::MulAdd(coefficient(kH12), right_mono, coefficient(kH22) * right_decorrelated),
            hn::MulAdd(coefficient(kH12), left_mono, coefficient(kH22) * left_decorrelated), errors);
    for (int i = 0; i < 4; ++i) errors[i] = (errors[i] - wanted[i]) * (errors[i] - wanted[i]);
    return hn::MulAdd(width_weight, errors[2] + errors[3], errors[0] + errors[1]);
  }

  Floats mono, decorrelated, correlation, width_weight, floor_energy;
  Floats wanted[4];
};

}  // namespace

float image_error(const Image& image, const MatrixRows& matrices, const StereoRow& weights, const Tuning& tuning) {
  Floats total = splat(0.0F);
  for (int band = 0; band < kStereoBands; band += kLanes) {
    const ImageMeter meter([&](Statistic which) HWY_ATTR { return load(&image[which][band]); }, tuning);
    total = hn::MulAdd(load(&weights[band]),
                       meter.error([&](Coefficient h) HWY_ATTR { return load(&matrices[h][band]); }), total);
  }
  return sum(total);
}

/// Positive floats compare like their bits as integers. Each cost gets its place in its lowest bits, so that one
/// minimum finds both.
int cheapest_cues(const Image& image, int band, float weight, const Tuning& tuning, std::span<const IidTrial> trials,
                  const float* icc_bits) {
  constexpr int kPlaces = kMostIidTrials * kIccSteps;
  const ImageMeter meter([&](Statistic which) HWY_ATTR { return splat(image[which][band]); }, tuning);
  Ints least = splat(INT32_MAX);
  Ints places = hn::Iota(IntTag(), 0);
  for (const IidTrial& trial : trials) {
    for (int icc = 0; icc < kIccSteps; icc += kLanes, places += splat(kLanes)) {
      const Floats error = meter.error([&](Coefficient h) HWY_ATTR { return load(&(*trial.matrices)[h][icc]); });
      const Floats cost = hn::MulAdd(splat(weight), error, splat(trial.bits) + load(icc_bits + icc));
      least = hn::Min(least, hn::Or(hn::And(hn::BitCast(IntTag(), cost), splat(INT32_MAX & -kPlaces)), places));
    }
  }
  return hn::GetLane(hn::MinOfLanes(IntTag(), least)) % kPlaces;
}

}  // namespace sone::ps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::ps {

HWY_EXPORT(image_error);
HWY_EXPORT(cheapest_cues);

float image_error(const Image& image, const MatrixRows& matrices, const StereoRow& weights, const Tuning& tuning) {
  return HWY_DYNAMIC_DISPATCH(image_error)(image, matrices, weights, tuning);
}

int cheapest_cues(const Image& image, int band, float weight, const Tuning& tuning, std::span<const IidTrial> trials,
                  const float* icc_bits) {
  return HWY_DYNAMIC_DISPATCH(cheapest_cues)(image, band, weight, tuning, trials, icc_bits);
}

}  // namespace sone::ps
#endif
