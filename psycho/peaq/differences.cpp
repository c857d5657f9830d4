#include "psycho/peaq/differences.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "psycho/peaq/differences.cpp"
#include <hwy/foreach_target.h>

#include "psycho/peaq/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::peaq::HWY_NAMESPACE {
namespace {

using LagArray = std::array<float, kErrorLags>;

struct PatternPair {
  BandArray reference;
  BandArray test;
};

/// ITU-R BS.1387, Annex 2, 3.1.1: scales the louder excitation down to the other's level.
PatternPair adapt_level(const Patterns& reference, const Patterns& test, Adaptation& state) {
  const Tables& t = tables();
  Floats common = splat(0.0F), test_total = splat(0.0F);
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    const Floats decay = load(&t.adaptation_decay[b]);
    const Floats reference_level = smooth(&state.reference_level[b], decay, load(&reference.excitation[b]));
    const Floats test_level = smooth(&state.test_level[b], decay, load(&test.excitation[b])) * load(&t.is_band[b]);
    common += hn::Sqrt(reference_level * test_level);
    test_total += test_level;
  }
  const float root = sum(common) / sum(test_total);
  const float correction = root * root;
  PatternPair adapted;
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    store(load(&reference.excitation[b]) / splat(std::max(correction, 1.0F)), &adapted.reference[b]);
    store(load(&test.excitation[b]) * splat(std::min(correction, 1.0F)), &adapted.test[b]);
  }
  return adapted;
}

/// Multiplies `pattern` by `ratio`, averaged over neighbouring bands and over time.
void correct_pattern(const BandArray& ratio, BandArray& correction, BandArray& pattern) {
  constexpr int kBelow = 3, kAbove = 4;
  std::array<float, kBelow + kPaddedBands + kAbove> padded{}, present{};
  std::copy_n(ratio.begin(), kBands, &padded[kBelow]);
  std::fill_n(&present[kBelow], kBands, 1.0F);
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    Floats total = splat(0.0F), count = splat(0.0F);
    for (int i = 0; i <= kBelow + kAbove; ++i) {
      total += load(&padded[b + i]);
      count += load(&present[b + i]);
    }
    store(load(&pattern[b]) * smooth(&correction[b], load(&tables().adaptation_decay[b]), total / count), &pattern[b]);
  }
}

/// ITU-R BS.1387, Annex 2, 3.1.2: scales each band of the stronger pattern down to the other's.
void adapt_patterns(PatternPair& patterns, Adaptation& state) {
  PatternPair ratio;
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    const Floats decay = load(&tables().adaptation_decay[b]);
    const Floats reference = load(&patterns.reference[b]);
    const Floats cross = smooth(&state.cross_power[b], decay, reference * load(&patterns.test[b]));
    const Floats own = smooth(&state.reference_power[b], decay, reference * reference);
    store(hn::Min(cross / own, splat(1.0F)), &ratio.reference[b]);
    store(hn::Min(own / cross, splat(1.0F)), &ratio.test[b]);
  }
  correct_pattern(ratio.reference, state.reference_correction, patterns.reference);
  correct_pattern(ratio.test, state.test_correction, patterns.test);
}

/// ITU-R BS.1387, Annex 2, 4.2
void compare_modulation(const Patterns& reference, const Patterns& test, Differences& out) {
  const Tables& t = tables();
  Floats first = splat(0.0F), second = splat(0.0F), weight = splat(0.0F);
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    const Floats original = load(&reference.modulation[b]);
    const Floats added = (load(&test.modulation[b]) - original) * load(&t.is_band[b]);
    const Floats envelope = load(&reference.mean_envelope[b]) * load(&t.is_band[b]);
    first += hn::Abs(added) / (original + splat(1.0F));
    second += hn::Max(added, added * splat(-0.1F)) / (original + splat(0.01F));
    weight += envelope / (envelope + load(&t.modulation_floor[b]));
  }
  out.modulation_difference1 = sum(first) * 100 / kBands;
  out.modulation_difference2 = sum(second) * 100 / kBands;
  out.modulation_weight = sum(weight);
}

/// ITU-R BS.1387, Annex 2, 4.3: the loudness of what the test adds, partly masked by the reference.
float noise_loudness_sone(const Patterns& reference, const Patterns& test, const PatternPair& adapted) {
  const Tables& t = tables();
  const Floats one = splat(1.0F);
  Floats total = splat(0.0F);
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    const Floats reference_index = hn::MulAdd(load(&reference.modulation[b]), splat(0.15F), splat(0.5F));
    const Floats test_index = hn::MulAdd(load(&test.modulation[b]), splat(0.15F), splat(0.5F));
    const Floats masker = load(&adapted.reference[b]), heard = load(&adapted.test[b]);
    const Floats noise = load(&t.internal_noise[b]);
    const Floats masking = exp(splat(-1.5F) * (heard - masker) / masker) * reference_index * masker;
    const Floats excess = hn::ZeroIfNegative(test_index * heard - reference_index * masker);
    total +=
        load(&t.is_band[b]) * pow(noise / test_index, 0.23F) * (pow(one + excess / (noise + masking), 0.23F) - one);
  }
  return sum(total) * 24 / kBands;
}

/// ITU-R BS.1387, Annex 2, 4.4: where each spectrum last rises clearly above the test's level beyond 21.6 kHz.
void compare_bandwidth(const Patterns& reference, const Patterns& test, Differences& out) {
  constexpr int kFirstEmptyBin = 921;
  constexpr float kPlus10Db = 10, kPlus5Db = 3.16227766F;
  const float floor = *std::max_element(test.power.begin() + kFirstEmptyBin, test.power.end());
  int bins = kFirstEmptyBin;
  while (bins > 0 && reference.power[bins - 1] <= kPlus10Db * floor) --bins;
  out.reference_bandwidth_bins = bins;
  while (bins > 0 && test.power[bins - 1] < kPlus5Db * floor) --bins;
  out.test_bandwidth_bins = bins;
}

/// ITU-R BS.1387, Annex 2, 4.5 and 4.6. The noise is the difference of magnitudes, so phase plays no part.
void compare_noise_to_mask(const Patterns& reference, const Patterns& test, Differences& out) {
  BinArray error;
  for (int k = 0; k < kBins; k += kLanes) {
    const Floats difference = hn::Sqrt(load(&reference.heard_power[k])) - hn::Sqrt(load(&test.heard_power[k]));
    store(difference * difference, &error[k]);
  }
  const BandArray noise = group_into_bands(error);
  Floats total = splat(0.0F), worst = splat(0.0F);
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    const Floats ratio = load(&noise[b]) * load(&tables().mask_offset[b]) / load(&reference.excitation[b]);
    store(ratio, &out.noise_to_mask[b]);
    total += ratio;
    worst = hn::Max(worst, ratio);
  }
  out.mean_noise_to_mask = sum(total) / kBands;
  out.worst_noise_to_mask = largest(worst);
}

/// The difference of level, in dB, that is noticed half of the time.
HWY_INLINE Floats just_noticeable_db(Floats level_db) {
  Floats series = splat(9.01033e-11F);
  for (const float term : {5.05622e-6F, -0.00102438F, 0.0550197F, -0.198719F})
    series = hn::MulAdd(series, level_db, splat(term));
  const Floats step =
      hn::MulAdd(pow(splat(6.39468F) / hn::Max(level_db, splat(1e-9F)), 1.71332F), splat(5.95072F), series);
  return hn::IfThenElse(level_db > splat(0.0F), step, splat(1e30F));
}

/// ITU-R BS.1387, Annex 2, 4.7
void detect_differences(const Patterns& reference, const Patterns& test, Differences& out) {
  const Floats to_db = splat(10 / std::numbers::ln10_v<float>);
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    const Floats reference_db = ln(load(&reference.excitation[b])) * to_db;
    const Floats test_db = ln(load(&test.excitation[b])) * to_db;
    const Floats step_db = just_noticeable_db(splat(0.3F) * hn::Max(reference_db, test_db) + splat(0.7F) * test_db);
    const Floats loss_db = reference_db - test_db;
    const Floats square = (loss_db / step_db) * (loss_db / step_db);
    store(square * square * hn::IfThenElse(loss_db > splat(0.0F), splat(1.0F), square), &out.detection_exponent[b]);
    store(hn::Trunc(hn::Abs(loss_db)) / step_db, &out.steps_above_threshold[b]);
  }
}

/// The normalised autocorrelation of the log ratio of two spectra; false where it is undefined.
bool correlate_error(const BinArray& reference, const BinArray& test, LagArray& correlation) {
  const Floats tiny = splat(1e-20F);
  std::array<float, 2 * kErrorLags> error;
  for (int k = 0; k < 2 * kErrorLags; k += kLanes)
    store(ln((load(&test[k]) + tiny) / (load(&reference[k]) + tiny)), &error[k]);

  constexpr int kVectors = 8;  // enough independent sums to keep the multipliers busy
  for (int lag = 0; lag < kErrorLags; lag += kVectors * kLanes) {
    Floats totals[kVectors];
    for (Floats& total : totals) total = splat(0.0F);
    for (int i = 0; i < kErrorLags; ++i) {
      for (int v = 0; v < kVectors; ++v)
        totals[v] = hn::MulAdd(splat(error[i]), load(&error[i + lag + v * kLanes]), totals[v]);
    }
    for (int v = 0; v < kVectors; ++v) store(totals[v], &correlation[lag + v * kLanes]);
  }

  const double energy = correlation[0];
  double shifted_energy = energy;
  for (int lag = 0; lag < kErrorLags; ++lag) {
    const auto product = static_cast<float>(energy * shifted_energy);
    if (product <= 0) return false;
    correlation[lag] /= std::sqrt(product);
    shifted_energy += error[lag + kErrorLags] * error[lag + kErrorLags] - error[lag] * error[lag];
  }
  return true;
}

/// ITU-R BS.1387, Annex 2, 4.8: the strongest periodicity of the error along frequency.
float harmonic_structure(const Patterns& reference, const Patterns& test, dsp::RealFft& fft) {
  const auto is_silent = [](const Patterns& p) { return p.older_energy + p.newer_energy == 0; };
  LagArray correlation;
  if (is_silent(reference) || is_silent(test) || !correlate_error(reference.heard_power, test.heard_power, correlation))
    return 0;
  const Floats mean = splat(std::reduce(correlation.begin(), correlation.end()) / kErrorLags);
  for (int lag = 0; lag < kErrorLags; lag += kLanes)
    store((load(&correlation[lag]) - mean) * load(&tables().lag_window[lag]), &correlation[lag]);

  std::array<float, kErrorLags / 2 + 1> re, im;
  fft.transform(correlation.data(), {re.data(), im.data()});
  float peak = 0;
  float previous = re[0] * re[0];
  for (size_t j = 1; j < re.size(); ++j) {
    const float power = re[j] * re[j] + im[j] * im[j];
    peak = std::max(peak, power > previous ? power : 0);
    previous = power;
  }
  return peak;
}

}  // namespace

Differences compare_patterns(const Patterns& reference, const Patterns& test, Adaptation& state, dsp::RealFft& fft) {
  Differences out;
  PatternPair adapted = adapt_level(reference, test, state);
  adapt_patterns(adapted, state);
  compare_modulation(reference, test, out);
  out.noise_loudness_sone = noise_loudness_sone(reference, test, adapted);
  compare_bandwidth(reference, test, out);
  compare_noise_to_mask(reference, test, out);
  detect_differences(reference, test, out);
  out.harmonic_structure = harmonic_structure(reference, test, fft);
  return out;
}

}  // namespace sone::peaq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::peaq {

HWY_EXPORT(compare_patterns);

Differences Comparator::compare(const Patterns& reference, const Patterns& test) {
  return HWY_DYNAMIC_DISPATCH(compare_patterns)(reference, test, adaptation_, lag_fft_);
}

}  // namespace sone::peaq
#endif
