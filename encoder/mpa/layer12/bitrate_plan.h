// Layers I and II have no bit reservoir, so a bitrate that follows the music means a bitrate_index for each frame.
#pragma once

#include <span>
#include <vector>

#include "encoder/mpa/layer12/allocator.h"
#include "encoder/search/rate_control.h"

namespace sone::mpa::layer12 {

class BitratePlanner {
 public:
  /// For an average bitrate or a constant quality.
  explicit BitratePlanner(const AllocatorSettings& settings);

  /// A bitrate_index for each frame of a segment. It lasts until the next call.
  std::span<const int> plan(std::span<const search::BitDemand> demands);

 private:
  struct FrameSize {
    int bitrate_index;
    int bits;
  };

  const FrameSize& nearest_size(float bits) const;

  EncoderConfig config_;
  std::vector<FrameSize> sizes_;  // rising
  int overhead_bits_;             // header and allocation
  int average_bits_;

  std::vector<search::FrameDemand> frames_;  // scratch
  std::vector<int> indices_;
};

}  // namespace sone::mpa::layer12
