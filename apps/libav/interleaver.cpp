#include "apps/libav/interleaver.h"

#include <bit>

namespace sone::app {
namespace {

/// libavutil numbers the speakers of WAVE_FORMAT_EXTENSIBLE by their bits, and has others after them. 0 for those.
uint32_t speaker_of(const AVChannelLayout& layout, int channel) {
  const AVChannel speaker = av_channel_layout_channel_from_index(&layout, channel);
  return speaker >= AV_CHAN_FRONT_LEFT && speaker <= AV_CHAN_TOP_BACK_RIGHT ? 1U << speaker : 0;
}

uint32_t mask_of(const AVChannelLayout& layout) {
  uint32_t mask = 0;
  for (int channel = 0; channel < layout.nb_channels; ++channel) mask |= speaker_of(layout, channel);
  return std::popcount(mask) == layout.nb_channels ? mask : 0;
}

template <typename Sample>
void copy_channel(const AVFrame& frame, int channel, float* to, float scale, float zero = 0) {
  const size_t channels = frame.ch_layout.nb_channels;
  const bool is_planar = av_sample_fmt_is_planar(static_cast<AVSampleFormat>(frame.format)) != 0;
  const Sample* from =
      reinterpret_cast<const Sample*>(frame.extended_data[is_planar ? channel : 0]) + (is_planar ? 0 : channel);
  const size_t stride = is_planar ? 1 : channels;
  for (int i = 0; i < frame.nb_samples; ++i) to[i * channels] = (static_cast<float>(from[i * stride]) - zero) * scale;
}

void convert_channel(const AVFrame& frame, int channel, float* to) {
  switch (av_get_packed_sample_fmt(static_cast<AVSampleFormat>(frame.format))) {
    case AV_SAMPLE_FMT_U8:
      return copy_channel<uint8_t>(frame, channel, to, 0x1p-7F, 128);
    case AV_SAMPLE_FMT_S16:
      return copy_channel<int16_t>(frame, channel, to, 0x1p-15F);
    case AV_SAMPLE_FMT_S32:
      return copy_channel<int32_t>(frame, channel, to, 0x1p-31F);
    case AV_SAMPLE_FMT_S64:
      return copy_channel<int64_t>(frame, channel, to, 0x1p-63F);
    case AV_SAMPLE_FMT_DBL:
      return copy_channel<double>(frame, channel, to, 1);
    default:
      return copy_channel<float>(frame, channel, to, 1);
  }
}

}  // namespace

PcmBlock Interleaver::convert(const AVFrame& frame) {
  const AVChannelLayout& layout = frame.ch_layout;
  const PcmFormat format{frame.sample_rate, layout.nb_channels, mask_of(layout)};
  pcm_.resize(static_cast<size_t>(frame.nb_samples) * format.channels);
  for (int channel = 0; channel < format.channels && !pcm_.empty(); ++channel) {
    const int place =
        format.channel_mask == 0 ? channel : std::popcount(format.channel_mask & (speaker_of(layout, channel) - 1));
    convert_channel(frame, channel, &pcm_[place]);
  }
  return {format, pcm_};
}

}  // namespace sone::app
