#pragma once

#include <gst/audio/gstaudiodecoder.h>

#include <optional>
#include <vector>

#include "bindings/gstreamer/support.h"
#include "sone/decoder.h"

namespace sone::gst {

/// What the decoder element does with its stream. The base class keeps the time, and clips to the segment.
class Decoding {
 public:
  explicit Decoding(GstAudioDecoder* element) : element_(element) {}

  bool set_format(const GstCaps* caps);
  /// An empty buffer stands for a gap of its duration.
  GstFlowReturn decode(GstBuffer* packet);
  /// Forgets the signal, as after a seek.
  void flush();
  void stop() { *this = Decoding(element_); }

 private:
  GstFlowReturn conceal(GstClockTime duration);
  GstFlowReturn reject(std::string_view cause);
  bool negotiate(const PcmFormat& format);
  /// In the output's sample format and order of channels.
  GstBuffer* to_buffer(std::span<const float> pcm);

  GstAudioDecoder* element_;
  Container container_ = Container::raw;
  std::vector<uint8_t> audio_specific_config_;
  std::optional<PacketDecoder> decoder_;
  PcmFormat format_;  // of the output caps
  std::vector<float> pcm_;
};

}  // namespace sone::gst
