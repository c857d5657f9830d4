#include "encoder/search/band_cost.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/search/band_cost.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/range_sums-inl.h"
#include "encoder/search/step_trials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::search::HWY_NAMESPACE {
namespace {

/// The variance of Gaussian lines over the 8/3 power of their mean companded value, as log2.
constexpr float kLog2GaussianShape = 0.87F;
/// A scalar quantiser with Huffman codes needs the bits of an ideal coder for this much more variance.
constexpr float kQuantiserLoss = 1.4F;

/// A vector of bands in the high-resolution model, where a line of variance s and noise v takes log2(s / v) / 2 bits.
/// The cost is then least when distortion over lambda is n / (2 ln 2 noise_exponent), which fixes v. All at lambda 1.
struct BandModel {
  struct Constants {
    HWY_INLINE explicit Constants(const Tuning& tuning)
        : per_exponent(1 / tuning.noise_exponent),
          coded(per_exponent / (2 * std::numbers::ln2_v<float>)),
          log2_coded(hn::GetLane(fast_log2(splat(coded)))) {}

    float per_exponent;
    float coded;  // the best distortion of a line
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
    const Floats hole = energy_error(energy, splat(0.0F), load(&bands.cover[first]));
    dropped = distortion(hn::MulAdd(hole, load(&bands.hole_price[first]), fixed_noise + energy), log2_scale, exponent);
    const Floats price = substituted = load(&bands.substitution_price[first]);
    const auto is_forbidden = hn::Or(price == splat(kNoSubstitution), lines == splat(0.0F));
    if (hn::AllTrue(FloatTag(), is_forbidden)) return;
    const Floats flatness =
        fast_exp2(hn::MulAdd(log2_mean, splat(8.0F / 3), splat(kLog2GaussianShape) + log2_lines - safe_log2(energy)));
    const Floats full_price =
        hn::MulAdd(hn::Max(splat(1.0F) - flatness, splat(0.0F)), splat(tuning.peak_substitution_price), price);
    substituted = hn::IfThenElse(is_forbidden, price,
                                 distortion(hn::MulAdd(energy, full_price, fixed_noise), log2_scale, exponent));
  }

  /// If the noise is 2^log2_more_noise times that at lambda 1.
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
  Floats log2_noise;  // a line
  Floats coded;       // distortions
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

void survey_bands(const BandTerms& bands, float log2_lambda, const Tuning& tuning, BandOutlook& outlook) {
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
    store(hn::Min(for_large, for_small) + splat(tuning.step_bias), &outlook.step[first]);
    const Floats ratio = model.signal_to_noise(log2_lambda * constants.per_exponent);
    store(model.coded_bits(ratio, tuning) + model.coded, &outlook.coded[first]);
    store(model.dropped * per_lambda, &outlook.dropped[first]);
    store(model.substituted * per_lambda, &outlook.substituted[first]);
    store(model.log2_scale - splat(log2_lambda), &outlook.log2_scale[first]);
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
HWY_EXPORT(survey_bands);

float hole_price_at(double hz, const Tuning& tuning) {
  return tuning.hole_price * std::pow(static_cast<float>(hz / 4000), tuning.hole_price_slope);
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

void survey_bands(const BandTerms& bands, float log2_lambda, const Tuning& tuning, BandOutlook& outlook) {
  HWY_DYNAMIC_DISPATCH(survey_bands)(bands, log2_lambda, tuning, outlook);
}

void raise_to(BandValues& values, int count, float exponent) {
  HWY_DYNAMIC_DISPATCH(raise_to)(values, count, exponent);
}

float BitDemand::bits_at(float log2_lambda) const {
  const float place = std::clamp((log2_lambda - kLeastLog2Lambda) / kLog2LambdaStep, 0.0F, kPoints - 1.0F);
  const int point = std::min(static_cast<int>(place), kPoints - 2);
  return bits[point] + (place - static_cast<float>(point)) * (bits[point + 1] - bits[point]);
}

float BitDemand::log2_lambda_for(float wanted_bits) const {
  if (bits.front() <= wanted_bits) return kLeastLog2Lambda;
  if (bits.back() > wanted_bits) return kMostLog2Lambda;
  int point = 0;
  while (bits[point + 1] > wanted_bits) ++point;
  return kLeastLog2Lambda +
         kLog2LambdaStep * (static_cast<float>(point) + (bits[point] - wanted_bits) / (bits[point] - bits[point + 1]));
}

}  // namespace sone::search
#endif
