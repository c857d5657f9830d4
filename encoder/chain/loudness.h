#pragma once

#include <cstdint>

#include "encoder/chain/sliding_planes.h"

namespace sone {

/// How loud a recording is, which tells how far a listener will turn it up: the mean square of its loudest moments.
struct Loudness {
  float earlier = 0;
  float latest = 0;
  /// The frames up to this one keep the earlier value, with which the segment before has analysed them.
  int64_t last_earlier_frame = 0;

  float at(int64_t frame) const { return frame <= last_earlier_frame ? earlier : latest; }
};

/// Follows the loudest channel upwards at once, and downwards over minutes, so that a soft passage stays a soft one.
class LoudnessFollower {
 public:
  LoudnessFollower(int sample_rate_hz, int frame_length);

  /// Goes on through the whole frames of `pcm` that end at or before `end`, and returns the loudness then.
  float follow(const Pcm& pcm, int64_t end);

 private:
  int frame_length_;
  float moment_share_;  // of one frame in a moment
  float fall_;          // per frame
  int64_t position_ = 0;
  float moment_ = 0;
  float loudest_ = 0;
};

}  // namespace sone
