// A running encode: PCM in, and out the bytes that wait for the caller's buffer.
//
// Two things can begin anew in it, each without the other. A flush ends the *signal*, and the next samples start
// another one, with an encoder of its own. lame_init_bitstream() begins a *file*, with its own tags and counts.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "bindings/lame/conditioner.h"
#include "bindings/lame/level_meter.h"
#include "bindings/lame/rates.h"
#include "sone/mpa_frame.h"

namespace sone::lame {

/// LAME's API gives the delay without the decoder's share.
inline constexpr int kDecoderDelay = 529;
/// sone's own is a little shorter, and silence makes up the rest: many players assume this one where no tag says so.
inline constexpr int kEncoderDelay = 576;

/// Of one file.
struct FrameCounts {
  int64_t frames = 0;
  /// By bitrate, and then by mode_extension; a mono frame counts as left and right.
  std::array<std::array<int64_t, 4>, kBitrates> stereo_modes{};
  /// By bitrate, and then as MpaFrameInfo::block_counts, followed by their sum.
  std::array<std::array<int64_t, 6>, kBitrates> blocks{};
};

class Stream {
 public:
  /// For resolved settings. Call start_file() next.
  static Result<Stream> create(const Settings& settings);

  const Settings& settings() const { return settings_; }
  const EncoderInfo& info() const { return info_; }

  Status start_file(std::span<const uint8_t> id3v2);
  /// Takes finite samples of the output's channels at the input's rate, and may change them.
  Status write(std::span<float> pcm);
  /// Ends the signal, and puts `id3v1` after it. It does nothing if the signal has ended already.
  Status flush(std::span<const uint8_t> id3v1);
  /// Completes the frames coded so far, so that a file can end here. The signal goes on.
  Status cut();

  std::span<const uint8_t> waiting_bytes() const { return waiting_; }
  void drop_waiting_bytes() { waiting_.clear(); }

  /// Empty if the file has none.
  std::vector<uint8_t> info_frame() const;
  const FrameCounts& counts() const { return counts_; }
  /// As of the latest flush() or cut().
  const ReplayGain& level() const { return level_; }
  /// As Encoder::padding_samples(), once the signal has ended.
  std::optional<int> padding_samples() const { return signal_ ? std::nullopt : std::optional(padding_samples_); }
  /// At the output's rate: those that are in no finished frame yet, the delay included.
  int64_t held_samples() const;
  int samples_in_resampler() const { return signal_ ? signal_->conditioner.held_samples() : 0; }
  /// The most that the info frame's place can take, while that is still to come.
  int owed_placeholder_bytes() const;

 private:
  struct Signal {
    Conditioner conditioner;
    Encoder encoder;
    int64_t frames = 0;
  };

  explicit Stream(const Settings& settings);

  Status start_signal();
  Status encode(const Result<std::span<float>>& pcm);
  Status collect_frames();
  void count(std::span<const uint8_t> frame);

  Settings settings_;
  EncoderConfig config_;
  EncoderInfo info_;
  std::optional<Signal> signal_;
  int padding_samples_ = 0;
  std::vector<uint8_t> waiting_;
  bool is_unused_ = true;

  std::optional<InfoFrameWriter> info_frame_;  // from here on, of the file
  int file_delay_samples_ = 0;
  FrameCounts counts_;
  LevelMeter meter_;
  ReplayGain level_;
};

}  // namespace sone::lame
