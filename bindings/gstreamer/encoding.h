#pragma once

#include <gst/audio/gstaudioencoder.h>

#include <mutex>
#include <optional>
#include <vector>

#include "bindings/gstreamer/encoder_kinds.h"
#include "bindings/gstreamer/support.h"

namespace sone::gst {

/// An encoder's properties.
struct EncoderSettings {
  int bitrate_bps = 0;  ///< 0 for a constant quality.
  float quality = EncoderConfig().quality;
  Effort effort = EncoderConfig().effort;
  int reservoir_bits = -1;  ///< -1 for the codec's usual.
  int frame_length = 0;
  EldSbr eld_sbr = EldSbr::none;

  bool operator==(const EncoderSettings&) const = default;
};

/// What an encoder element does with its stream.
///
/// A packet is timed by the input samples that it decodes to. The rest of it, the encoder's delay at the start and the
/// padding at the end, takes no time and is marked by a GstAudioClippingMeta, as with Opus.
class Encoding {
 public:
  Encoding(GstAudioEncoder* element, const EncoderKind& kind) : element_(element), kind_(&kind) {}

  // These two may be called on any thread.
  EncoderSettings settings() const;
  void set_settings(const EncoderSettings& settings);

  /// Agrees on caps with downstream.
  bool set_format(const GstAudioInfo& audio);
  GstFlowReturn encode(GstBuffer* pcm);
  /// Lets the last packets out. Further input starts a new stream.
  GstFlowReturn drain();
  /// Likewise, but drops them.
  void discard() { encoder_.reset(); }
  /// Puts right the duration that the base class has guessed for a packet without input samples.
  void correct_duration(GstBuffer* packet) const;

 private:
  Caps choose_caps(const GstAudioInfo& audio) const;
  bool start_stream();
  void follow_settings();
  GstFlowReturn push_packets();
  GstFlowReturn fail(const Error& error) const;

  GstAudioEncoder* element_;
  const EncoderKind* kind_;
  mutable std::mutex mutex_;
  EncoderSettings wanted_;  // guarded by mutex_

  EncoderSettings seen_;
  EncoderConfig config_;
  std::optional<Encoder> encoder_;  // unset between streams
  int64_t next_packet_start_ = 0;   // in input samples, so below 0 within the delay
  bool packet_takes_time_ = true;
  std::vector<float> pcm_;
};

}  // namespace sone::gst
