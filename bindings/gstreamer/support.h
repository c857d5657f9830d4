// GStreamer's caps, buffers and channel positions, in C++ and in sone's terms.
#pragma once

#include <gst/audio/audio.h>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "sone/format.h"

GST_DEBUG_CATEGORY_EXTERN(sone_debug);
#define GST_CAT_DEFAULT sone_debug

/// What the encoders take and the decoder gives.
#define SONE_PCM_CAPS "audio/x-raw, layout=interleaved, format={" GST_AUDIO_NE(F32) ", " GST_AUDIO_NE(S16) "}"

namespace sone::gst {

struct CapsDeleter {
  void operator()(GstCaps* caps) const { gst_caps_unref(caps); }
};
using Caps = std::unique_ptr<GstCaps, CapsDeleter>;

/// A buffer's contents, for as long as this lasts.
class Mapping {
 public:
  explicit Mapping(GstBuffer* buffer, GstMapFlags access = GST_MAP_READ)
      : buffer_(gst_buffer_map(buffer, &map_, access) ? buffer : nullptr) {}
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping() {
    if (buffer_ != nullptr) gst_buffer_unmap(buffer_, &map_);
  }

  template <typename T>
  std::span<T> as() const {
    return {reinterpret_cast<T*>(map_.data), map_.size / sizeof(T)};
  }

 private:
  GstMapInfo map_{};
  GstBuffer* buffer_;
};

/// A new buffer with a copy of the bytes.
GstBuffer* buffer_of(std::span<const uint8_t> bytes);

/// Empty if the field is missing.
std::string_view text_field(const GstStructure* structure, const char* name);
/// 0 if the field is missing.
int number_field(const GstStructure* structure, const char* name);

/// Adds the pads "sink" and "src".
void add_pad_templates(GstElementClass* element, const char* sink_caps, const char* source_caps);

using Positions = std::array<GstAudioChannelPosition, kMaxChannels>;

/// Those of sone's channels, which are in WAV order.
Positions positions_of(const PcmFormat& format);
/// Nothing if a channel has a position that WAV has no name for.
std::optional<PcmFormat> format_of(const GstAudioInfo& audio);
/// Moves interleaved channels from one order of the same positions to another.
void reorder(std::span<float> pcm, int channels, const GstAudioChannelPosition* from,
             const GstAudioChannelPosition* to);

}  // namespace sone::gst
