// A stream's frames, read but not decoded.
#pragma once

#include <functional>
#include <string>

#include "codec/container/demuxer.h"
#include "sone/decoder.h"

namespace sone::app {

struct FrameTotals {
  int64_t frames = 0;
  uint64_t bytes = 0;  ///< Without what the container adds.
  double seconds = 0;  ///< With the encoder's delay and padding.
  Damage damage;       ///< Of the framing only.
};

/// From the start of a source that can seek. `visit`, if given, sees each frame.
Result<FrameTotals> walk_frames(ByteSource& source, const std::function<Status(const container::Item&)>& visit = {});

/// What a frame holds, for people: "CPE(short ms tns) SBR", or "128 kbit/s joint ms: long/long short/short".
std::string describe_frame(const container::Item& frame);

}  // namespace sone::app
