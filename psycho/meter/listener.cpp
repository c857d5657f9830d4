#include "psycho/meter/listener.h"

#include <bit>

#include "codec/format.h"
#include "codec/status.h"

namespace sone::psycho {
namespace {

static_assert(kMeterSampleRateHz == peaq::kSampleRateHz && MeterObserver::kHop == peaq::kHop);

peaq::Meter::Observer forward_frames(MeterObserver* observer, int first_channel) {
  if (observer == nullptr) return nullptr;
  return [=, frame = int64_t{0}](std::span<const peaq::Differences> channels) mutable {
    int channel = first_channel;
    for (const peaq::Differences& differences : channels)
      observer->on_frame(frame, channel++, std::span(differences.noise_to_mask).first(peaq::kBands));
    ++frame;
  };
}

void copy_channel(std::span<const float> pcm, size_t channels, size_t channel, std::vector<float>& plane) {
  plane.resize(pcm.size() / channels);
  for (size_t i = 0; i < plane.size(); ++i) plane[i] = pcm[i * channels + channel];
}

Scores no_grade(std::string why) { return {std::nullopt, std::move(why), std::nullopt, {}}; }

Scores finish_meter(peaq::Meter& meter) {
  const Result<peaq::Grade> grade = meter.finish();
  Scores scores = grade ? Scores() : no_grade(grade.error().message);
  scores.nmr_db = meter.nmr_db();
  if (!grade) return scores;
  scores.odg = grade->odg;
  for (int v = 0; v < peaq::kVariableCount; ++v)
    scores.variables.push_back({peaq::kVariableNames[v], grade->variables[v]});
  return scores;
}

/// Codecs keep only the bass of an LFE channel, as loudspeakers do, so PEAQ would misjudge it.
void leave_out_lfe(const PcmFormat& format, std::vector<Scores>& channels) {
  const uint32_t mask = format.channel_mask != 0 ? format.channel_mask : default_channel_mask(format.channels);
  const size_t index = std::popcount(mask & (speaker::kLowFrequency - 1));
  if ((mask & speaker::kLowFrequency) != 0 && index < channels.size())
    channels[index] = no_grade("it is the LFE channel");
}

std::optional<double> mean_of(const std::vector<Scores>& channels, std::optional<double> Scores::*member) {
  double total = 0;
  int count = 0;
  for (const Scores& scores : channels) {
    total += (scores.*member).value_or(0);
    count += (scores.*member).has_value() ? 1 : 0;
  }
  return count > 0 ? std::optional(total / count) : std::nullopt;
}

Scores combine(const std::vector<Scores>& channels) {
  const std::optional<double> odg = mean_of(channels, &Scores::odg);
  return {odg, odg ? "" : channels.front().why_no_grade, mean_of(channels, &Scores::nmr_db), {}};
}

}  // namespace

Listener::Listener(MeterConfig config) : config_(std::move(config)) {
  const int channels = config_.format.channels;
  const int meters = channels > peaq::kMaxMeterChannels ? channels : 1;
  for (int i = 0; i < meters; ++i) meters_.emplace_back(channels / meters, forward_frames(config_.observer, i));
}

Result<AlignedBlock> Listener::resample(AlignedBlock block) const {
  if (config_.format.sample_rate_hz == kMeterSampleRateHz) return block;
  const Result<std::span<const float>> reference = config_.resample(MeterInput::reference, block.reference);
  SONE_TRY(reference);
  const Result<std::span<const float>> test = config_.resample(MeterInput::test, block.test);
  SONE_TRY(test);
  if (reference->size() != test->size() || reference->size() % config_.format.channels != 0)
    return invalid_argument("the resampler must give the same number of whole samples for both signals");
  return AlignedBlock{*reference, *test};
}

void Listener::hear_each_channel(AlignedBlock block) {
  for (size_t c = 0; c < meters_.size(); ++c) {
    copy_channel(block.reference, meters_.size(), c, reference_plane_);
    copy_channel(block.test, meters_.size(), c, test_plane_);
    meters_[c].write(reference_plane_, test_plane_);
  }
}

Status Listener::write(AlignedBlock block) {
  const Result<AlignedBlock> heard = resample(block);
  SONE_TRY(heard);
  if (meters_.size() == 1) {
    meters_.front().write(heard->reference, heard->test);
  } else {
    hear_each_channel(*heard);
  }
  if (config_.format.channels == 2) image_.write(heard->reference, heard->test);
  if (config_.observer != nullptr) config_.observer->on_samples(heard->reference, heard->test);
  return {};
}

Status Listener::finish(Comparison& comparison) {
  SONE_TRY(write({}));  // an empty block drains the resampler
  comparison.image_error = image_.error();
  if (meters_.size() == 1) {
    comparison.scores = finish_meter(meters_.front());
    return {};
  }
  for (peaq::Meter& meter : meters_) comparison.channels.push_back(finish_meter(meter));
  leave_out_lfe(config_.format, comparison.channels);
  comparison.scores = combine(comparison.channels);
  return {};
}

}  // namespace sone::psycho
