// A stream's frames, read but not decoded.
#pragma once

#include <functional>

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
Result<FrameTotals> walk_frames(ByteSource& source, int track,
                                const std::function<Status(const container::Item&)>& visit = {});

}  // namespace sone::app
