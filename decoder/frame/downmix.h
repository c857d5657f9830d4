// Mixes any layout to stereo or mono.
#pragma once

#include <array>
#include <numbers>
#include <vector>

#include "decoder/frame/frame_decoder.h"
#include "sone/decoder.h"

namespace sone {

/// The matrix-mixdown of ISO/IEC 13818-7, 8.5.4, extended to all of WAV's speakers. LFE channels are left out. The
/// weights of each output add up to 1, so the mix peaks no higher than its loudest input.
class Downmixer {
 public:
  /// ITU-R BS.775's level for the surround channels.
  static constexpr float kDefaultSurroundGain = 1 / std::numbers::sqrt2_v<float>;

  explicit Downmixer(Downmix target) : target_(target) {}

  /// The share of each of two or more channels in one of one or two outputs.
  static std::array<float, kMaxChannels> weights_for(const PcmFormat& input, int outputs, int output,
                                                     float surround_gain = kDefaultSurroundGain);

  /// Replaces the frame's format and planes, which then last until the next call. Mono is doubled to make stereo.
  void apply(DecodedFrame& frame, float surround_gain = kDefaultSurroundGain);

 private:
  Downmix target_;
  std::array<std::vector<float>, 2> planes_;
};

}  // namespace sone
