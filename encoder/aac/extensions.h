#pragma once

#include <vector>

#include "codec/aac/frame.h"
#include "encoder/chain/chain.h"
#include "encoder/chain/ring.h"

namespace sone::aac {

struct SbrPayload {
  FillElement fill;  ///< Empty for an LFE.
  int bits = 0;      ///< Low-delay SBR sends only these, with no element around them.
};

/// What a driver of the core adds to one raw_data_block, such as SBR data. It counts towards the bitrate, and with a
/// silent core it must fit in the frame's allowance.
struct BlockExtensions {
  std::vector<SbrPayload> sbr;  ///< One for each element of the layout.
  FillElement dynamic_range;    ///< It may be empty.
  bool refers_back = false;     ///< They are coded against earlier frames, so a decoder cannot start here.
};

/// Those of the frames in view. The driver sets them before the core sees the frame.
class Extensions {
 public:
  void start(const Segment& segment, size_t elements) {
    blocks_.restart(segment.first_frame, segment.view_size());
    for (size_t i = 0; i < segment.view_size(); ++i)
      blocks_[segment.first_frame + static_cast<int64_t>(i)].sbr.resize(elements);
  }

  BlockExtensions& operator[](int64_t frame) { return blocks_[frame]; }
  const BlockExtensions& operator[](int64_t frame) const { return blocks_[frame]; }

 private:
  Ring<BlockExtensions> blocks_;
};

}  // namespace sone::aac
