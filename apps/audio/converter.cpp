#include "apps/audio/converter.h"

#include <algorithm>
#include <numeric>

#include "codec/format.h"
#include "codec/status.h"
#include "decoder/frame/downmix.h"

namespace sone::app {
namespace {

uint32_t layout(const PcmFormat& format) {
  return format.channel_mask != 0 ? format.channel_mask : default_channel_mask(format.channels);
}

/// The channel's bit of the mask, or 0 if it has none.
uint32_t speaker_of(const PcmFormat& format, int channel) {
  uint32_t mask = layout(format);
  for (int i = 0; i < channel; ++i) mask &= mask - 1;
  return mask & ~(mask - 1);
}

/// In a wider layout each speaker keeps its place, and one that has none there joins the front pair as in a downmix.
float gain(PcmFormat source, int from, const PcmFormat& target, int to) {
  source.channel_mask = layout(source);
  if (source.channels == 1 && target.channels == 2) return 1;
  if (layout(target) == 0) return from == to ? 1 : 0;
  const uint32_t speaker = speaker_of(source, from);
  if (target.channels > 2 && (speaker & layout(target)) != 0) return speaker == speaker_of(target, to) ? 1 : 0;
  return to < 2 ? Downmixer::weights_for(source, std::min(target.channels, 2), to)[from] : 0;
}

std::vector<float> mixing_gains(const PcmFormat& source, const PcmFormat& target) {
  std::vector<float> gains;
  for (int to = 0; to < target.channels; ++to) {
    for (int from = 0; from < source.channels; ++from) gains.push_back(gain(source, from, target, to));
  }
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
