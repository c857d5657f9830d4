#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "encoder/chain/format_encoder.h"

namespace sone {

/// Feeds a format's chains with PCM, and gathers their packets.
class Pipeline {
 public:
  /// Input is clipped here, 36 dB above full scale, so that no energy in a chain can overflow.
  static constexpr float kMaxSample = 64;

  virtual ~Pipeline() = default;

  const EncoderInfo& info() const { return info_; }

  /// Whole, finite, interleaved samples.
  virtual void write(std::span<const float> pcm) = 0;
  /// Codes silence until the last input sample has left a decoder. Only once, and last.
  virtual void flush() = 0;
  /// Makes flush() go on with silence until the stream has this many frames.
  void set_least_frames(int frames) { least_frames_ = frames; }
  std::optional<Packet> next_packet() { return finished_.pop(); }

  int64_t input_samples() const { return input_samples_; }
  /// How many frames the input so far needs.
  int64_t total_frames() const;

 protected:
  Pipeline(std::unique_ptr<FormatEncoder> format, int sample_rate_hz);

  int64_t start_of(int64_t frame) const { return frame * info_.frame_length; }
  /// Moves samples from the front of `input` to `pcm`, until that reaches `end`. Returns whether it does.
  bool fill(Pcm& pcm, int64_t end, std::span<const float>& input);
  /// Extends `pcm` with zeros, unless it reaches `end` already.
  static void fill_with_silence(Pcm& pcm, int64_t end);

  std::unique_ptr<FormatEncoder> format_;
  Framing framing_;
  EncoderInfo info_;
  LoudnessFollower follower_;
  PacketQueue finished_;

 private:
  int64_t input_samples_ = 0;
  int64_t least_frames_ = 0;
};

}  // namespace sone
