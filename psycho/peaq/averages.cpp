#include "psycho/peaq/averages.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "codec/status.h"

namespace sone::peaq {

void Averages::Channel::add(const Differences& frame, FrameSelection selection) {
  constexpr int kNarrowBandBins = 346;          // 8.1 kHz
  constexpr float kDisturbingRatio = 1.41254F;  // 1.5 dB
  if (frame.reference_bandwidth_bins > kNarrowBandBins) {
    reference_bandwidth.add(frame.reference_bandwidth_bins);
    test_bandwidth.add(frame.test_bandwidth_bins);
  }
  noise_to_mask.add(frame.mean_noise_to_mask);
  disturbed.add(frame.worst_noise_to_mask > kDisturbingRatio ? 1 : 0);
  if (selection.energetic) harmonic_structure.add(frame.harmonic_structure);
  if (!selection.settled) return;

  modulation1.add(frame.modulation_difference1, frame.modulation_weight);
  modulation2.add(frame.modulation_difference2, frame.modulation_weight);
  const int64_t window = std::ssize(modulation_window);
  modulation_window[settled_frames++ % window] = std::sqrt(frame.modulation_difference1) / static_cast<double>(window);
  if (settled_frames >= window)
    windowed_modulation.add(std::pow(std::reduce(modulation_window.begin(), modulation_window.end()), 4));
  if (selection.loud) squared_noise_loudness.add(frame.noise_loudness_sone * frame.noise_loudness_sone);
}

/// In each band, the channel in which the difference is plainer counts (ITU-R BS.1387, Annex 2, 4.7).
void Averages::add_detection(std::span<const Differences> channels) {
  const Differences& left = channels.front();
  const Differences& right = channels.back();
  double exponent = 0, steps = 0;
  for (int b = 0; b < kBands; ++b) {
    exponent += std::max(left.detection_exponent[b], right.detection_exponent[b]);
    steps += std::max(left.steps_above_threshold[b], right.steps_above_threshold[b]);
  }
  const double probability = 1 - std::exp2(-exponent);
  if (probability > 0.5) steps_when_detected_.add(steps);
  filtered_detection_ = 0.9 * filtered_detection_ + 0.1 * probability;
  highest_filtered_detection_ = std::max(highest_filtered_detection_, filtered_detection_);
}

void Averages::add(std::span<const Differences> channels, FrameSelection selection) {
  channel_count_ = channels.size();
  for (size_t c = 0; c < channel_count_; ++c) channels_[c].add(channels[c], selection);
  add_detection(channels);
}

std::optional<double> Averages::nmr_db() const {
  if (channel_count_ == 0) return std::nullopt;
  Mean db;
  for (const Channel& channel : channels()) db.add(10 * std::log10(channel.noise_to_mask.value()));
  return db.value();
}

Result<Variables> Averages::variables() const {
  if (channel_count_ == 0) return invalid_data("the reference is silent or empty");
  Variables values{};
  for (const Channel& channel : channels()) {
    if (channel.windowed_modulation.empty()) return invalid_data("the sound lasts less than the 0.6 s that PEAQ needs");
    if (channel.squared_noise_loudness.empty() || channel.harmonic_structure.empty())
      return invalid_data("one of the signals is silent, or too quiet for PEAQ");
    if (channel.reference_bandwidth.empty())
      return invalid_data("in some channel, nothing above 8.1 kHz in the reference rises over the test's noise floor");
    values[kBandwidthRef] += channel.reference_bandwidth.value();
    values[kBandwidthTest] += channel.test_bandwidth.value();
    values[kWinModDiff1] += std::sqrt(channel.windowed_modulation.value());
    values[kEhs] += 1000 * channel.harmonic_structure.value();
    values[kAvgModDiff1] += channel.modulation1.value();
    values[kAvgModDiff2] += channel.modulation2.value();
    values[kRmsNoiseLoud] += std::sqrt(channel.squared_noise_loudness.value());
    values[kRelDistFrames] += channel.disturbed.value();
  }
  for (double& value : values) value /= static_cast<double>(channel_count_);

  const double steps = steps_when_detected_.value();
  if (!steps_when_detected_.empty()) values[kAdb] = steps > 0 ? std::log10(steps) : -0.5;
  values[kMfpd] = highest_filtered_detection_;
  values[kTotalNmr] = *nmr_db();
  return values;
}

}  // namespace sone::peaq
