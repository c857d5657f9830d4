#include "bindings/gstreamer/support.h"

#include <algorithm>
#include <bit>

namespace sone::gst {
namespace {

/// By the bits of a WAVE_FORMAT_EXTENSIBLE mask.
constexpr std::array kWavPositions = {GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT,
                                      GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT,
                                      GST_AUDIO_CHANNEL_POSITION_FRONT_CENTER,
                                      GST_AUDIO_CHANNEL_POSITION_LFE1,
                                      GST_AUDIO_CHANNEL_POSITION_REAR_LEFT,
                                      GST_AUDIO_CHANNEL_POSITION_REAR_RIGHT,
                                      GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT_OF_CENTER,
                                      GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT_OF_CENTER,
                                      GST_AUDIO_CHANNEL_POSITION_REAR_CENTER,
                                      GST_AUDIO_CHANNEL_POSITION_SIDE_LEFT,
                                      GST_AUDIO_CHANNEL_POSITION_SIDE_RIGHT,
                                      GST_AUDIO_CHANNEL_POSITION_TOP_CENTER,
                                      GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_LEFT,
                                      GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_CENTER,
                                      GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_RIGHT,
                                      GST_AUDIO_CHANNEL_POSITION_TOP_REAR_LEFT,
                                      GST_AUDIO_CHANNEL_POSITION_TOP_REAR_CENTER,
                                      GST_AUDIO_CHANNEL_POSITION_TOP_REAR_RIGHT};

}  // namespace

GstBuffer* buffer_of(std::span<const uint8_t> bytes) {
  GstBuffer* buffer = gst_buffer_new_allocate(nullptr, bytes.size(), nullptr);
  gst_buffer_fill(buffer, 0, bytes.data(), bytes.size());
  return buffer;
}

std::string_view text_field(const GstStructure* structure, const char* name) {
  const char* text = gst_structure_get_string(structure, name);
  return text == nullptr ? "" : text;
}

int number_field(const GstStructure* structure, const char* name) {
  int number = 0;
  gst_structure_get_int(structure, name, &number);
  return number;
}

void add_pad_templates(GstElementClass* element, const char* sink_caps, const char* source_caps) {
  const Caps sink(gst_caps_from_string(sink_caps)), source(gst_caps_from_string(source_caps));
  gst_element_class_add_pad_template(element, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, sink.get()));
  gst_element_class_add_pad_template(element, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, source.get()));
}

Positions positions_of(const PcmFormat& format) {
  Positions positions;
  positions.fill(format.channels == 1 ? GST_AUDIO_CHANNEL_POSITION_MONO : GST_AUDIO_CHANNEL_POSITION_NONE);
  if (format.channels == 1 || format.channel_mask >> kWavPositions.size() != 0) return positions;
  auto next = positions.begin();
  for (uint32_t rest = format.channel_mask; rest != 0; rest &= rest - 1)
    *next++ = kWavPositions[std::countr_zero(rest)];
  return positions;
}

std::optional<PcmFormat> format_of(const GstAudioInfo& audio) {
  PcmFormat format{audio.rate, audio.channels, 0};
  if (audio.channels == 1 || GST_AUDIO_INFO_IS_UNPOSITIONED(&audio)) return format;
  for (const GstAudioChannelPosition position : std::span(audio.position, audio.channels)) {
    const auto found = std::ranges::find(kWavPositions, position);
    if (found == kWavPositions.end()) return std::nullopt;
    format.channel_mask |= 1U << (found - kWavPositions.begin());
  }
  return format;
}

void reorder(std::span<float> pcm, int channels, const GstAudioChannelPosition* from,
             const GstAudioChannelPosition* to) {
  const bool has_positions = from[0] >= 0 && to[0] >= 0;
  if (pcm.empty() || !has_positions || std::equal(from, from + channels, to)) return;
  gst_audio_reorder_channels(pcm.data(), pcm.size_bytes(), GST_AUDIO_FORMAT_F32, channels, from, to);
}

}  // namespace sone::gst
