#include "apps/audio/converter.h"

#include <algorithm>
#include <bit>
#include <numbers>
#include <numeric>

#include "codec/format.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using namespace speaker;

constexpr uint32_t kFrontPair = kFrontLeft | kFrontRight;
constexpr uint32_t kLeftSide = kFrontLeft | kBackLeft | kFrontLeftOfCentre | kSideLeft;
constexpr uint32_t kRightSide = kFrontRight | kBackRight | kFrontRightOfCentre | kSideRight;
constexpr float kMinus3Db = std::numbers::sqrt2_v<float> / 2;

uint32_t layout(const PcmFormat& format) {
  return format.channel_mask != 0 ? format.channel_mask : default_channel_mask(format.channels);
}

/// The channel's bit of the mask, or 0 if it has none.
uint32_t speaker_of(const PcmFormat& format, int channel) {
  uint32_t mask = layout(format);
  for (int i = 0; i < channel; ++i) mask &= mask - 1;
  return mask & ~(mask - 1);
}

/// A speaker that the target lacks is folded into the front pair, as in ITU-R BS.775, and the LFE is dropped.
float gain(const PcmFormat& source, int from_channel, const PcmFormat& target, int to_channel) {
  const uint32_t from = speaker_of(source, from_channel);
  const uint32_t to = speaker_of(target, to_channel);
  if (layout(target) == 0) return from_channel == to_channel ? 1 : 0;
  if (source.channels == 1 && target.channels == 2) return 1;
  if ((from & layout(target)) != 0 && target.channels > 1) return from == to ? 1 : 0;
  if (from == kLowFrequency) return 0;
  const float level = (from & kFrontPair) != 0 ? 1 : kMinus3Db;
  const float left = (from & kRightSide) != 0 ? 0 : level;
  const float right = (from & kLeftSide) != 0 ? 0 : level;
  if (target.channels == 1) return left + right;
  return to == kFrontLeft ? left : to == kFrontRight ? right : 0;
}

/// Scaled so that no sum can pass full scale.
std::vector<float> mixing_gains(const PcmFormat& source, const PcmFormat& target) {
  std::vector<float> gains;
  float largest_sum = 1;
  for (int to = 0; to < target.channels; ++to) {
    for (int from = 0; from < source.channels; ++from) gains.push_back(gain(source, from, target, to));
    largest_sum = std::max(largest_sum, std::accumulate(gains.end() - source.channels, gains.end(), 0.0F));
  }
  for (float& each : gains) each /= largest_sum;
  return gains;
}

}  // namespace

Status Converter::change_source(const PcmFormat& source) {
  if (source.sample_rate_hz != source_.sample_rate_hz) {
    if (resampler_) SONE_TRY(resampler_->flush(resampled_));
    resampler_.reset();
    if (source.sample_rate_hz != target_.sample_rate_hz) {
      auto resampler = Resampler::create(source.sample_rate_hz, target_.sample_rate_hz, target_.channels);
      SONE_TRY(resampler);
      resampler_ = std::move(*resampler);
    }
  }
  const bool same_speakers =
      source.channels == target_.channels && (source.channels <= 2 || layout(source) == layout(target_));
  gains_ = same_speakers ? std::vector<float>() : mixing_gains(source, target_);
  source_ = source;
  return {};
}

std::span<const float> Converter::remix(std::span<const float> pcm) {
  if (gains_.empty()) return pcm;
  remixed_.clear();
  for (auto sample = pcm.begin(); sample != pcm.end(); sample += source_.channels) {
    for (auto row = gains_.begin(); row != gains_.end(); row += source_.channels) {
      remixed_.push_back(std::inner_product(row, row + source_.channels, sample, 0.0F));
    }
  }
  return remixed_;
}

Result<std::span<const float>> Converter::convert(const PcmBlock& block) {
  resampled_.clear();
  if (block.format != source_) SONE_TRY(change_source(block.format));
  const std::span<const float> pcm = remix(block.pcm);
  if (resampler_) {
    SONE_TRY(resampler_->process(pcm, resampled_));
  } else if (resampled_.empty()) {
    return pcm;
  } else {
    resampled_.insert(resampled_.end(), pcm.begin(), pcm.end());
  }
  return std::span<const float>(resampled_);
}

Result<std::span<const float>> Converter::flush() {
  resampled_.clear();
  SONE_TRY(change_source(target_));
  return std::span<const float>(resampled_);
}

}  // namespace sone::app
