// The formulas of band_cost.h, with a band in each vector lane.
#include "encoder/search/band_cost.h"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/search/band_cost_kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/range_sums-inl.h"
#include "encoder/search/cost-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::search::HWY_NAMESPACE {
namespace {

/// The estimate that band_cost.h describes, for a vector of bands at a lambda of 1.
struct BandModel {
  struct Constants {
    HWY_INLINE explicit Constants(const Tuning& tuning)
        : per_exponent(1 / tuning.noise_exponent),
          coded(per_exponent / (2 * std::numbers::ln2_v<float>)),
          log2_coded(hn::GetLane(fast_log2(splat(coded)))) {}

    float per_exponent;
    float coded;  // the distortion, for each line, at which the cost is least
    float log2_coded;
  };

  HWY_INLINE BandModel(const BandTerms& bands, int first, const Tuning& tuning, const Constants& constants) {
    const Floats exponent = splat(tuning.noise_exponent);
    lines = load_first(&bands.lines[first], bands.count - first);
    const Floats log2_lines = safe_log2(lines);
    const Floats energy = load(&bands.energy[first]);
    const Floats fixed_noise = load(&bands.fixed_noise[first]);
    const Floats log2_weight = safe_log2(load(&bands.weight[first]));
    log2_scale = hn::NegMulAdd(exponent, log2_lines, log2_weight);
    log2_mean = safe_log2(load(&bands.companded_sum[first])) - log2_lines;
    coded = lines * splat(constants.coded);
    log2_noise = (log2_lines + splat(constants.log2_coded) - log2_weight) * splat(constants.per_exponent);
    const Floats hole = energy_error(energy, splat(0.0F), load(&bands.cross_masker[first]));
    dropped = distortion(hn::MulAdd(hole, load(&bands.hole_price[first]), fixed_noise + energy), log2_scale, exponent);
    const Floats price = substituted = load(&bands.substitution_price[first]);
    const auto is_forbidden = hn::Or(price == splat(kNoSubstitution), lines == splat(0.0F));
    if (hn::AllTrue(FloatTag(), is_forbidden)) return;
    // 1 for Gaussian lines, and less the more of the energy is in a few peaks.
    const Floats flatness =
        fast_exp2(hn::MulAdd(log2_mean, splat(8.0F / 3), splat(kLog2GaussianShape) + log2_lines - safe_log2(energy)));
    const Floats full_price =
        hn::MulAdd(hn::Max(splat(1.0F) - flatness, splat(0.0F)), splat(tuning.peak_substitution_price), price);
    substituted = hn::IfThenElse(is_forbidden, price,
                                 distortion(hn::MulAdd(energy, full_price, fixed_noise), log2_scale, exponent));
  }

  /// The lines' variance over their noise, if that is 2^log2_more_noise times the noise at a lambda of 1.
  HWY_INLINE Floats signal_to_noise(float log2_more_noise) const {
    return fast_exp2(hn::MulAdd(log2_mean, splat(8.0F / 3), splat(kLog2GaussianShape - log2_more_noise) - log2_noise));
  }

  HWY_INLINE Floats coded_bits(Floats ratio, const Tuning& tuning) const {
    return hn::MulAdd(lines * splat(0.5F), fast_log2(hn::MulAdd(ratio, splat(kQuantiserLoss), splat(1.0F))),
                      splat(tuning.band_side_bits));
  }

  HWY_INLINE auto is_band() const { return lines > splat(0.0F); }

  Floats lines;
  Floats log2_scale;
  Floats log2_mean;   // of the companded lines
  Floats log2_noise;  // of one line
  Floats coded;       // this and the next two are distortions
  Floats dropped;
  Floats substituted;
};

}  // namespace

void raise_to(BandValues& values, int count, float exponent) {
  for (int i = 0; i < count; i += kLanes)
    store(fast_exp2(safe_log2(load_first(&values[i], count - i)) * splat(exponent)), &values[i]);
}

void measure_bands(const float* lines, std::span<const int> edges, float* energy, float* companded_sum) {
  sum_ranges(lines, edges, {energy, companded_sum}, [](Floats x, Floats* totals) HWY_ATTR {
    const Floats magnitude = hn::Abs(x) + splat(1e-20F);
    const Floats per_fourth_root = hn::ApproximateReciprocalSqrt(magnitude * hn::ApproximateReciprocalSqrt(magnitude));
    totals[0] = hn::MulAdd(x, x, totals[0]);
    totals[1] = hn::MulAdd(magnitude, per_fourth_root, totals[1]);
  });
}

float estimate_costs(const BandTerms& bands, float log2_lambda, const Tuning& tuning, BandValues& costs) {
  const Floats per_lambda = fast_exp2(splat(-log2_lambda));
  const float log2_more_noise = log2_lambda / tuning.noise_exponent;
  Floats total = splat(0.0F);
  const BandModel::Constants constants(tuning);
  for (int first = 0; first < bands.count; first += kLanes) {
    const BandModel model(bands, first, tuning, constants);
    Floats coded = model.coded;
    if (const Floats fixed_noise = load(&bands.fixed_noise[first]);
        !hn::AllTrue(FloatTag(), fixed_noise == splat(0.0F))) {
      const Floats noise = hn::MulAdd(fast_exp2(model.log2_noise + splat(log2_more_noise)), model.lines, fixed_noise);
      coded = distortion(noise, model.log2_scale, splat(tuning.noise_exponent)) * per_lambda;
    }
    coded += model.coded_bits(model.signal_to_noise(log2_more_noise), tuning);
    const Floats uncoded =
        hn::Min(model.dropped * per_lambda, hn::MulAdd(model.substituted, per_lambda, splat(kSubstitutionBits)));
    const Floats cost = hn::IfThenElseZero(model.is_band(), hn::Min(coded, uncoded));
    store(cost, &costs[first]);
    total = total + cost;
  }
  return sum(total);
}

void add_bit_demand(const BandTerms& bands, const Tuning& tuning, BitDemand& demand) {
  const Floats first_lambda = splat(-BitDemand::kLeastLog2Lambda);
  const Floats lambda_step = splat(-BitDemand::kLog2LambdaStep);
  const Floats ratio_step = fast_exp2(lambda_step * splat(1 / tuning.noise_exponent));
  const Floats per_lambda_step = fast_exp2(lambda_step);
  Floats totals[BitDemand::kPoints];
  for (Floats& total : totals) total = splat(0.0F);
  const BandModel::Constants constants(tuning);
  for (int first = 0; first < bands.count; first += kLanes) {
    const BandModel model(bands, first, tuning, constants);
    Floats ratio = model.signal_to_noise(BitDemand::kLeastLog2Lambda * constants.per_exponent);
    Floats per_lambda = fast_exp2(first_lambda);
    for (Floats& total : totals) {
      const Floats bits = model.coded_bits(ratio, tuning);
      const Floats dropped = model.dropped * per_lambda;
      const Floats substituted = hn::MulAdd(model.substituted, per_lambda, splat(kSubstitutionBits));
      const Floats uncoded_bits = hn::IfThenElseZero(substituted < dropped, splat(kSubstitutionBits));
      const auto is_coded = bits + model.coded < hn::Min(dropped, substituted);
      total = total + hn::IfThenElseZero(model.is_band(), hn::IfThenElse(is_coded, bits, uncoded_bits));
      ratio = ratio * ratio_step;
      per_lambda = per_lambda * per_lambda_step;
    }
  }
  for (int point = 0; point < BitDemand::kPoints; ++point) demand.bits[point] += sum(totals[point]);
}

void estimate_bands(const BandTerms& bands, float log2_lambda, const Tuning& tuning, BandEstimates& estimates) {
  // A step s leaves noise of 4/27 s^(3/2) |x|^(1/2) on a large line x, and of about s^2 / 12 on a small one.
  constexpr float kLog2Of27Over4 = 2.755F;
  constexpr float kLog2Of12 = 3.585F;
  const Floats per_lambda = fast_exp2(splat(-log2_lambda));
  const BandModel::Constants constants(tuning);
  for (int first = 0; first < bands.count; first += kLanes) {
    const BandModel model(bands, first, tuning, constants);
    const Floats log2_noise = model.log2_noise + splat(log2_lambda * constants.per_exponent);
    const Floats for_large =
        hn::NegMulAdd(model.log2_mean, splat(2.0F / 3), log2_noise + splat(kLog2Of27Over4)) * splat(8.0F / 3);
    const Floats for_small = (log2_noise + splat(kLog2Of12)) * splat(2.0F);
    store(hn::Min(for_large, for_small) + splat(tuning.step_bias), &estimates.step[first]);
    const Floats ratio = model.signal_to_noise(log2_lambda * constants.per_exponent);
    store(model.coded_bits(ratio, tuning) + model.coded, &estimates.coded[first]);
    store(model.dropped * per_lambda, &estimates.dropped[first]);
    store(model.substituted * per_lambda, &estimates.substituted[first]);
    store(model.log2_scale - splat(log2_lambda), &estimates.log2_scale[first]);
    store(safe_log2(load(&bands.energy[first])), &estimates.log2_energy[first]);
  }
}

}  // namespace sone::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::search {

HWY_EXPORT(raise_to);
HWY_EXPORT(measure_bands);
HWY_EXPORT(estimate_costs);
HWY_EXPORT(add_bit_demand);
HWY_EXPORT(estimate_bands);

void raise_to(BandValues& values, int count, float exponent) {
  HWY_DYNAMIC_DISPATCH(raise_to)(values, count, exponent);
}

void measure_bands(const float* lines, std::span<const int> edges, float* energy, float* companded_sum) {
  HWY_DYNAMIC_DISPATCH(measure_bands)(lines, edges, energy, companded_sum);
}

float estimate_costs(const BandTerms& bands, float log2_lambda, const Tuning& tuning, BandValues& costs) {
  return HWY_DYNAMIC_DISPATCH(estimate_costs)(bands, log2_lambda, tuning, costs);
}

void add_bit_demand(const BandTerms& bands, const Tuning& tuning, BitDemand& demand) {
  HWY_DYNAMIC_DISPATCH(add_bit_demand)(bands, tuning, demand);
}

void estimate_bands(const BandTerms& bands, float log2_lambda, const Tuning& tuning, BandEstimates& estimates) {
  HWY_DYNAMIC_DISPATCH(estimate_bands)(bands, log2_lambda, tuning, estimates);
}

}  // namespace sone::search
#endif
