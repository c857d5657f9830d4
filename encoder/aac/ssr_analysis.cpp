#include "encoder/aac/ssr_analysis.h"

#include <algorithm>
#include <cmath>

namespace sone::aac {
namespace {

constexpr int kShortBandLength = kPqfBandLength / kShortWindows;

bool has_points(const GainControl::Windows& windows) {
  return !std::ranges::all_of(windows, &GainControl::Points::empty);
}

/// The profile of a transform's noise after the decoder has divided it by `gains`, which start at a band's sample
/// `first`.
psycho::NoiseProfile compensated(psycho::NoiseProfile profile, std::span<const float> gains, int first,
                                 float exponent) {
  const int end = first + static_cast<int>(gains.size());
  for (int start = first; start < end;) {
    const int slot = start / kShortBandLength;
    const int stop = std::min(end, (slot + 1) * kShortBandLength);
    float power = 0;
    for (int n = start; n < stop; ++n) power += 1 / (gains[n - first] * gains[n - first]);
    profile[slot] *= std::pow(power / static_cast<float>(stop - start), exponent);
    start = stop;
  }
  return profile;
}

}  // namespace

SsrAnalysis::SsrAnalysis(const StreamParameters& parameters, const psycho::MaskingModel& model, bool control_gain)
    : parameters_(parameters), model_(model), control_gain_(control_gain) {
  static_assert(kHistory + kGainLookaheadSteps * kGainStepLength == (kSpanFrames - 2) * kPqfBandLength);
  for (GainFunction::Values& gains : gains_) gains.fill(1);
}

std::optional<GainControl> SsrAnalysis::split(std::array<const float*, 2> pcm, WindowSequence sequence) {
  sequence_ = sequence;
  const size_t channels = pcm[1] != nullptr ? 2 : 1;
  for (size_t channel = 0; channel < channels; ++channel) {
    for (int first = 0; first < kSpanFrames * kPqfBandLength; first += kPqfBandLength) {
      PqfFrame bands;
      pqf_analysis(pcm[channel] + kPqfBands * (first - kHistory), bands);
      for (int band = 0; band < kPqfBands; ++band) std::ranges::copy(bands[band], &samples_[channel][band][first]);
    }
  }
  if (!control_gain_) return std::nullopt;

  std::array<GainControl::Windows, kPqfBands - 1> bands;  // the lowest band has no gain control
  size_t max_band = 0;
  for (int band = 1; band < kPqfBands; ++band) {
    bands[band - 1] = control_band(band, channels);
    if (has_points(bands[band - 1])) max_band = band;
  }
  if (max_band == 0) return std::nullopt;
  GainControl control;
  control.bands.assign(std::span(bands).first(max_band));
  return control;
}

GainControl::Windows SsrAnalysis::control_band(int band, size_t channels) {
  std::array<float, Samples().size() / kGainStepLength> energy{};
  for (size_t channel = 0; channel < channels; ++channel) {
    const Samples& samples = samples_[channel][band];
    for (size_t n = 0; n < samples.size(); ++n) energy[n / kGainStepLength] += samples[n] * samples[n];
  }
  const auto points_in = [&](int first, int length) {
    return find_gain_points(&energy[(kHistory + first) / kGainStepLength], length / kGainStepLength);
  };

  // The last region of the frame before, which this frame's sequence determines.
  const bool starts_short = sequence_ == WindowSequence::eight_short || sequence_ == WindowSequence::long_stop;
  const WindowSequence before = starts_short ? WindowSequence::long_start : WindowSequence::only_long;
  const GainRegion shared = gain_regions(before).back();
  GainControl::Windows windows{};
  windows[gain_regions(before).size() - 1] = points_in(shared.first - kPqfBandLength, shared.length);
  GainFunction function;
  function.next(before, windows);

  windows = {};
  const std::span<const GainRegion> regions = gain_regions(sequence_);
  for (size_t w = 0; w < regions.size(); ++w) windows[w] = points_in(regions[w].first, regions[w].length);
  gains_[band] = function.next(sequence_, windows);
  return windows;
}

void SsrAnalysis::transform(int channel, Window window, float* spectrum) {
  for (int band = 0; band < kPqfBands; ++band) {
    std::array<float, kPqfBandLength> lines;
    filterbank_.forward(&samples_[channel][band][kHistory], window, gains_[band].data(), lines.data());
    scatter_pqf_band(lines.data(), window.sequence, band, spectrum);
  }
}

void SsrAnalysis::reweigh(int window, const psycho::Mask& mask, const psycho::NoiseProfile& profile, float* weights,
                          int sfbs) const {
  const Bands& bands = parameters_.bands(sequence_);
  const int lines = bands.lines() / kPqfBands;
  const int first_sample = (kPqfBandLength - lines) / 2 + window * lines;
  for (int band = 1; band < kPqfBands; ++band) {
    const auto gains = std::span(gains_[band]).subspan(2 * window * lines, 2 * lines);
    if (std::ranges::all_of(gains, [](float gain) { return gain == 1; })) continue;
    const psycho::ZoneValues plain = psycho::temporal_weight_of(mask, profile);
    const psycho::ZoneValues moved =
        psycho::temporal_weight_of(mask, compensated(profile, gains, first_sample, model_.tuning().noise_exponent));
    for (int sfb = 0; sfb < sfbs; ++sfb) {
      const int middle = (bands.offsets[sfb] + bands.offsets[sfb + 1]) / 2;
      if (middle / lines != band) continue;
      const int zone = model_.zone_of(static_cast<double>(middle) / bands.lines());
      weights[sfb] *= moved[zone] / plain[zone];
    }
  }
}

}  // namespace sone::aac
