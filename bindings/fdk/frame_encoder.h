#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "sone/encoder.h"

namespace sone::fdk {

/// A live encoder that gives a packet for each frame of input, from the first frame on, as fdk-aac's does.
///
/// sone's encoder looks ahead before it gives its first packet, and callers that time a packet by the samples they
/// have fed would take that for a shift. So it is fed as much silence first, which counts as part of the delay.
class FrameEncoder {
 public:
  /// `encoder` is new, and was made from `config`.
  FrameEncoder(Encoder encoder, const EncoderConfig& config);

  /// Starts a stream.
  void start();
  /// Instead of start(): goes on with the stream of an encoder that had other settings, without a gap or a shift.
  void take_over(const FrameEncoder& earlier);
  bool could_be_taken_over_with(const EncoderConfig& config) const;
  /// Whether an ADTS frame waits for more blocks, which take_over() would lose.
  bool holds_blocks() const { return coded_frames_ % config_.aac.blocks_per_frame != 0; }
  /// False, with nothing changed, unless a live encoder can get from its own rate and cap to these.
  bool change_rate(const EncoderConfig& config);

  /// Takes samples up to the end of a frame, and returns how many values that were.
  size_t write(std::span<const int16_t> pcm, bool is_in_wav_order);
  /// Pushes silence after the input until there is a packet, or until all of the input has come out.
  void drain();
  void drop_partial_frame() { filled_samples_ = 0; }

  /// Empty if none is ready. No other is made until this one has been released.
  std::span<const uint8_t> packet() const { return packet_; }
  void release_packet() { packet_.clear(); }
  int reservoir_bits() const { return reservoir_bits_; }

  const Encoder& encoder() const { return encoder_; }
  const EncoderConfig& config() const { return config_; }
  int filled_samples() const { return filled_samples_; }
  int delay_samples() const { return encoder_.info().delay_samples + lead_frames_ * frame_length_; }

 private:
  /// One of the recent frames; 0 is the one that is being filled.
  std::span<float> frame(int age);
  void put_in_wav_order(std::span<float> pcm) const;
  void code_frame_if_whole();

  Encoder encoder_;
  EncoderConfig config_;
  int frame_length_;
  int lead_frames_;
  /// Frames that take_over() codes and drops, so that the filterbanks hold what the earlier encoder's held.
  int warm_up_frames_;

  std::vector<float> recent_frames_;  // a ring
  int64_t coded_frames_ = 0;
  int filled_samples_ = 0;
  int owed_samples_;  // of silence, before the last input sample has come out
  std::vector<uint8_t> packet_;
  int reservoir_bits_ = 0;
};

}  // namespace sone::fdk
