// The inner loops of the Layer III and AAC searches. Include it after <hwy/foreach_target.h>.
#if defined(SONE_SEARCH_STEP_TRIALS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONE_SEARCH_STEP_TRIALS_INL_H
#undef SONE_SEARCH_STEP_TRIALS_INL_H
#else
#define SONE_SEARCH_STEP_TRIALS_INL_H
#endif

#include "codec/dsp/simd-inl.h"
#include "encoder/search/step_trials.h"

HWY_BEFORE_NAMESPACE();
namespace sone::search::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

HWY_INLINE Floats companded(Floats magnitude) {
  const Floats root = hn::Sqrt(magnitude);
  return root * hn::Sqrt(root);
}

/// For whole numbers below 2^22, without the overflow checks of a conversion.
HWY_INLINE Ints to_ints(Floats whole) {
  return hn::And(hn::BitCast(IntTag(), whole + splat(0x1p23F)), splat(0x3FFFFF));
}

HWY_INLINE Floats safe_log2(Floats x) { return fast_log2(hn::Max(x, splat(1e-30F))); }

/// The terms of the cost in band_cost.h.
HWY_INLINE Floats energy_error(Floats original, Floats decoded, Floats cover) {
  const Floats difference = hn::Sqrt(original + cover) - hn::Sqrt(hn::Max(decoded, splat(0.0F)) + cover);
  return difference * difference;
}

HWY_INLINE Floats distortion(Floats noise, Floats log2_scale, Floats exponent) {
  constexpr float kLog2Ceiling = 40;  // keeps sums of costs finite
  return fast_exp2(hn::Min(hn::MulAdd(safe_log2(noise), exponent, log2_scale), splat(kLog2Ceiling)));
}

/// 1 - r^(4/3): a line's error as a share of itself, if rounding scaled its companded value by r. Exact at 0 and 1,
/// and within 2% of itself from 0.6 to 1.8, which is as far as rounding goes.
HWY_INLINE Floats relative_error(Floats r) {
  const Floats quotient = hn::MulAdd(hn::MulAdd(r, splat(-0.0990F), splat(0.4323F)), r, splat(1.0F));
  return hn::NegMulAdd(r, quotient, quotient);
}

inline void prepare_lines(const float* lines, int count, LineForms& forms) {
  for (int i = 0; i < count; i += kLanes) {
    const Floats magnitude = hn::Abs(load(lines + i));
    store(magnitude, &forms.magnitude[i]);
    store(companded(magnitude), &forms.companded[i]);
    store(splat(1.0F) / hn::Max(load(&forms.companded[i]), splat(1e-10F)), &forms.reciprocal[i]);
  }
}

/// Quantises a band with each of kTrials steps, given as their companded_gains(), and so fills `magnitudes`.
HWY_INLINE void try_steps(const BandView& band, const float* gains, const Tuning& tuning, TrialMagnitudes& magnitudes,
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
    const Floats hole = energy_error(energy, energy + energy_gained, splat(band.terms.cover[band.index]));
    const Floats error =
        hn::MulAdd(hole, splat(band.terms.hole_price[band.index]), noise + splat(band.terms.fixed_noise[band.index]));
    store(distortion(error, splat(band.outlook.log2_scale[band.index]), splat(tuning.noise_exponent)),
          &trials.distortion[lane]);
    store(error, &trials.error[lane]);
    store(energy_gained, &trials.energy_gained[lane]);
    store(most, &trials.largest[lane]);
  }
}

/// bits[c][t] becomes the bits of trial t's first `count` lines in codebook c, for the first kCodebooks codebooks of
/// `rows`, rounded up to whole vectors. kDimension is 2 for pairs and 4 for quadruples.
template <int kDimension, int kCodebooks>
HWY_INLINE void count_bits(const TrialMagnitudes& magnitudes, int count, const LengthRow* rows, TrialValues* bits) {
  constexpr int kBase = kDimension == 2 ? kPairBase : kQuadBase;
  constexpr int kRowShift = 5;
  static_assert(sizeof(LengthRow) == 1 << kRowShift);
  const int tuples = count / kDimension;
  alignas(32) uint32_t offsets[kMaxLines / kDimension][kLanes];
  for (int lane = 0; lane < kTrials; lane += kLanes) {
    for (int tuple = 0; tuple < tuples; ++tuple) {
      Ints index = splat(0);
      for (int i = 0; i < kDimension; ++i) {
        const Ints shifted = kDimension == 2 ? hn::ShiftLeft<4>(index) + index : hn::ShiftLeft<2>(index);
        index = shifted + hn::Min(load(&magnitudes[tuple * kDimension + i][lane]), splat(kBase - 1));
      }
      store(hn::ShiftLeft<kRowShift>(index), reinterpret_cast<int32_t*>(offsets[tuple]));
    }
    for (int codebook = 0; codebook < kCodebooks; codebook += kLanes) {
      const auto* table = reinterpret_cast<const char*>(&rows->bits[codebook]);
      Floats totals[kLanes];
      for (Floats& total : totals) total = splat(0.0F);
      for (int tuple = 0; tuple < tuples; ++tuple) {
        const volatile uint32_t* row = offsets[tuple];  // plain loads are faster than extracting lanes
        for (int trial = 0; trial < kLanes; ++trial)
          totals[trial] = totals[trial] + load(reinterpret_cast<const float*>(table + row[trial]));
      }
      transpose(FloatTag(), totals);
      for (int i = 0; i < kLanes && codebook + i < kCodebooks; ++i) store(totals[i], &bits[codebook + i][lane]);
    }
  }
}

}  // namespace sone::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
