#pragma once

#include <ebur128.h>

#include <memory>
#include <optional>
#include <span>

#include "bindings/lame/settings.h"
#include "sone/decoder.h"
#include "sone/mpa_frame.h"

namespace sone::lame {

/// Finds a track's ReplayGain and its decoded peak, as far as the settings ask for them. The gain is that of
/// ReplayGain 2.0: it brings the loudness by ITU-R BS.1770 to -18 LUFS.
class LevelMeter {
 public:
  /// For resolved settings.
  explicit LevelMeter(const Settings& settings);

  /// What goes into the encoder, and what comes out of it.
  void add_input(std::span<const float> pcm);
  void add_frame(std::span<const uint8_t> frame);

  /// Since the track began. A track that is silent, or shorter than 400 ms, has no gain.
  ReplayGain level() const;
  void start_track();

 private:
  struct LoudnessDeleter {
    void operator()(ebur128_state* state) const { ebur128_destroy(&state); }
  };

  void add_loudness(std::span<const float> pcm);

  PcmFormat format_;
  bool finds_gain_;
  std::optional<PacketDecoder> decoder_;
  std::unique_ptr<ebur128_state, LoudnessDeleter> loudness_;
  float peak_ = 0;
};

}  // namespace sone::lame
