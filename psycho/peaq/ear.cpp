#include "psycho/peaq/ear.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "psycho/peaq/ear.cpp"
#include <hwy/foreach_target.h>

#include "psycho/peaq/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::peaq::HWY_NAMESPACE {
namespace {

/// Spread excitations add as their powers to this exponent.
constexpr float kMixingExponent = 0.4F;
/// From a slope in dB per Bark to the natural logarithm of the ratio of adjacent bands.
constexpr float kLogStepPerSlope = kBandWidthBark * std::numbers::ln10_v<float> / 10;

float window_half(const float* samples, const float* window, float* windowed) {
  Floats energy = splat(0.0F);
  for (int i = 0; i < kHop; i += kLanes) {
    const Floats x = load(samples + i);
    energy = hn::MulAdd(x, x, energy);
    store(x * load(window + i), windowed + i);
  }
  return sum(energy);
}

void take_spectrum(const float* samples, dsp::RealFft& fft, Patterns& p) {
  const Tables& t = tables();
  alignas(dsp::kVectorAlignment) float windowed[kFrameLength];
  alignas(dsp::kVectorAlignment) float re[kBins + 1];
  alignas(dsp::kVectorAlignment) float im[kBins + 1];
  p.older_energy = window_half(samples, &t.window[0], windowed);
  p.newer_energy = window_half(samples + kHop, &t.window[kHop], windowed + kHop);
  fft.transform(windowed, {re, im});
  for (int k = 0; k < kBins; k += kLanes) {
    const Floats power = hn::MulAdd(load(re + k), load(re + k), load(im + k) * load(im + k));
    store(power, &p.power[k]);
    store(power * load(&t.ear_gain[k]), &p.heard_power[k]);
  }
}

/// Adds exp(log_level + log_step * (b - source)) to every band b from `source` up.
HWY_INLINE void spread_upwards(int source, float log_level, float log_step, float vector_step, BandArray& mixed) {
  int b = source / kLanes * kLanes;
  const Floats distance = hn::Iota(FloatTag(), static_cast<float>(b - source));
  Floats share = exp(hn::MulAdd(distance, splat(log_step), splat(log_level)));
  store(load(&mixed[b]) + hn::IfThenZeroElse(distance < splat(0.0F), share), &mixed[b]);
  for (b += kLanes; b < kPaddedBands; b += kLanes) {
    share = share * splat(vector_step);
    store(load(&mixed[b]) + share, &mixed[b]);
  }
}

void spread_over_time(Patterns& p) {
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    const Floats unsmeared = load(&p.unsmeared[b]);
    const Floats lingering = smooth(&p.forward_masking[b], load(&tables().masking_decay[b]), unsmeared);
    store(hn::Max(lingering, unsmeared), &p.excitation[b]);
  }
}

void follow_modulation(Patterns& p) {
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    const Floats decay = load(&tables().adaptation_decay[b]);
    const Floats envelope = pow(load(&p.unsmeared[b]), 0.3F);
    const Floats change = hn::AbsDiff(envelope, load(&p.envelope[b])) * splat(kFramesPerSecond);
    const Floats mean_change = smooth(&p.mean_envelope_change[b], decay, change);
    const Floats mean = smooth(&p.mean_envelope[b], decay, envelope);
    store(envelope, &p.envelope[b]);
    store(mean_change / hn::MulAdd(mean, splat(1 / 0.3F), splat(1.0F)), &p.modulation[b]);
  }
}

}  // namespace

/// ITU-R BS.1387, Annex 2, 2.1.7, without its final normalisation. Each band's spreading function is geometric on both
/// sides, and sums to 1.
BandArray spread_over_frequency(const BandArray& power) {
  const Tables& t = tables();
  const Floats one = splat(1.0F);
  BandArray level, log_level, log_step, vector_step;  // all to the mixing exponent
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    const Floats log_power = ln(load(&power[b]));
    const Floats upper_slope =
        log_power * splat(2 / std::numbers::ln10_v<float>) - splat(24.0F) - splat(230.0F) / load(&t.centre_hz[b]);
    const Floats step = upper_slope * splat(kLogStepPerSlope);
    const Floats bands_above = hn::Max(splat(float{kBands}) - hn::Iota(FloatTag(), static_cast<float>(b)), one);
    const Floats total = load(&t.lower_spread_sum[b]) + (one - exp(step * bands_above)) / (one - exp(step));
    const Floats peak = (log_power - ln(total)) * splat(kMixingExponent);
    store(peak, &log_level[b]);
    store(exp(peak), &level[b]);
    store(step * splat(kMixingExponent), &log_step[b]);
    store(exp(step * splat(kMixingExponent * kLanes)), &vector_step[b]);
  }

  BandArray mixed{};
  const float lower_step = std::exp(-kLowerSlopeDbPerBark * kLogStepPerSlope * kMixingExponent);
  for (int b = kBands - 1; b > 0; --b) mixed[b - 1] = lower_step * (mixed[b] + level[b]);
  for (int b = 0; b < kBands; ++b) spread_upwards(b, log_level[b], log_step[b], vector_step[b], mixed);
  for (int b = 0; b < kPaddedBands; b += kLanes) {
    const Floats x = load(&mixed[b]);
    store(x * x * hn::Sqrt(x), &mixed[b]);
  }
  return mixed;
}

void run_ear(const float* samples, dsp::RealFft& fft, const BandArray& spread_of_unity, Patterns& p) {
  take_spectrum(samples, fft, p);
  BandArray pitch = group_into_bands(p.heard_power);
  for (int b = 0; b < kPaddedBands; b += kLanes) store(load(&pitch[b]) + load(&tables().internal_noise[b]), &pitch[b]);
  const BandArray spread = spread_over_frequency(pitch);
  for (int b = 0; b < kPaddedBands; b += kLanes) store(load(&spread[b]) / load(&spread_of_unity[b]), &p.unsmeared[b]);
  spread_over_time(p);
  follow_modulation(p);
}

}  // namespace sone::peaq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::peaq {

HWY_EXPORT(spread_over_frequency);
HWY_EXPORT(run_ear);

Ear::Ear() : spread_of_unity_() {
  spread_of_unity_.fill(1);
  spread_of_unity_ = HWY_DYNAMIC_DISPATCH(spread_over_frequency)(spread_of_unity_);
}

void Ear::listen(const float* samples) { HWY_DYNAMIC_DISPATCH(run_ear)(samples, fft_, spread_of_unity_, patterns_); }

double Ear::loudness_sone() const {
  double total = 0;
  for (int b = 0; b < kBands; ++b) {
    const double hz = tables().centre_hz[b];
    const double threshold = std::pow(10, 0.364 * std::pow(hz / 1000, -0.8));
    const double index =
        std::pow(10, (-2 - 2.05 * std::atan(hz / 4000) - 0.75 * std::atan(hz * hz / (1600 * 1600))) / 10);
    const double growth = std::pow(1 - index + index * patterns_.excitation[b] / threshold, 0.23) - 1;
    total += std::max(0.0, 1.07664 * std::pow(threshold / (10000 * index), 0.23) * growth);
  }
  return total * 24 / kBands;
}

}  // namespace sone::peaq
#endif
