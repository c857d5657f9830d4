#include "encoder/search/step_trials.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/search/step_trials.cpp"
#include <hwy/foreach_target.h>

#include "encoder/search/cost-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::search::HWY_NAMESPACE {
namespace {

/// 1 - r^(4/3): a line's error as a share of itself, if rounding scaled its companded value by r. Exact at 0 and 1,
/// and within 2% of itself from 0.6 to 1.8, which is as far as rounding goes.
HWY_INLINE Floats relative_error(Floats r) {
  const Floats quotient = hn::MulAdd(hn::MulAdd(r, splat(-0.0990F), splat(0.4323F)), r, splat(1.0F));
  return hn::NegMulAdd(r, quotient, quotient);
}

}  // namespace

void prepare_lines(const float* lines, int count, LineForms& forms) {
  for (int i = 0; i < count; i += kLanes) {
    const Floats magnitude = hn::Abs(load(lines + i));
    store(magnitude, &forms.magnitude[i]);
    store(companded(magnitude), &forms.companded[i]);
    store(splat(1.0F) / hn::Max(load(&forms.companded[i]), splat(1e-10F)), &forms.reciprocal[i]);
  }
}

void try_steps(const BandView& band, const float* gains, const Tuning& tuning, TrialMagnitudes& magnitudes,
               BandTrials& trials) {
  const Floats rounding = splat(tuning.rounding_offset);
  const LineForms& lines = band.lines;
  const int first = band.first_line;
  const int count = band.line_count;
  for (int lane = 0; lane < kTrials; lane += kLanes) {
    const Floats gain = load(gains + lane);
    const Floats inverse_gain = splat(1.0F) / gain;
    Floats noise = splat(0.0F);
    Floats lost = splat(0.0F);  // the sum of line times error
    Floats most = splat(0.0F);
    for (int i = 0; i < count; ++i) {
      const Floats magnitude = splat(lines.magnitude[first + i]);
      const Floats quantised = hn::Floor(hn::MulAdd(splat(lines.companded[first + i]), gain, rounding));
      store(to_ints(quantised), &magnitudes[i][lane]);
      const Floats error = magnitude * relative_error(quantised * (inverse_gain * splat(lines.reciprocal[first + i])));
      noise = hn::MulAdd(error, error, noise);
      lost = hn::MulAdd(error, magnitude, lost);
      most = hn::Max(most, quantised);
    }
    const Floats energy = splat(band.terms.energy[band.index]);
    const Floats energy_gained = hn::NegMulAdd(lost, splat(2.0F), noise);
    const Floats hole = energy_error(energy, energy + energy_gained, splat(band.terms.cross_masker[band.index]));
    const Floats error =
        hn::MulAdd(hole, splat(band.terms.hole_price[band.index]), noise + splat(band.terms.fixed_noise[band.index]));
    store(distortion(error, splat(band.estimates.log2_scale[band.index]), splat(tuning.noise_exponent)),
          &trials.distortion[lane]);
    store(error, &trials.error[lane]);
    store(energy_gained, &trials.energy_gained[lane]);
    store(most, &trials.largest[lane]);
  }
}

}  // namespace sone::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::search {

HWY_EXPORT(prepare_lines);
HWY_EXPORT(try_steps);

void prepare_lines(const float* lines, int count, LineForms& forms) {
  HWY_DYNAMIC_DISPATCH(prepare_lines)(lines, count, forms);
}

void try_steps(const BandView& band, const float* gains, const Tuning& tuning, TrialMagnitudes& magnitudes,
               BandTrials& trials) {
  HWY_DYNAMIC_DISPATCH(try_steps)(band, gains, tuning, magnitudes, trials);
}

const float* companded_gains() {
  static const auto gains = [] {
    std::array<float, 2 * kStepRange + 1> table{};
    for (int step = -kStepRange; step <= kStepRange; ++step)
      table[step + kStepRange] = static_cast<float>(std::exp2(-3.0 * step / 16));
    return table;
  }();
  return &gains[kStepRange];
}

}  // namespace sone::search
#endif
