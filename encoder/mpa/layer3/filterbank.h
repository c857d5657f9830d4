// From PCM to the lines of granules (ISO/IEC 11172-3, C.1.5.3.3).
#pragma once

#include <array>

#include "encoder/chain/sliding_planes.h"
#include "encoder/mpa/layer3/spectrum.h"

namespace sone::mpa::layer3 {

class Filterbank {
 public:
  /// The window of granule g is centred this far before input sample 576 g.
  static constexpr int kCentreLagSamples = kPolyphaseDelaySamples / 2;

  explicit Filterbank(const StreamPlan& plan)
      : pieces_{Pieces(plan, false), Pieces(plan, true)}, slots_(plan.header.channels()) {}

  const Pieces& pieces(BlockType type) const { return pieces_[type == BlockType::short_windows ? 1 : 0]; }

  /// For `count` granules at a time, from `first` on.
  void start(int64_t first, size_t count);
  /// Splits the granules before `end` into subbands, as far as that has not been done.
  void split(const Pcm& pcm, int64_t end);
  /// In the bitstream's order, and zero beyond the bandwidth.
  void transform(int64_t granule, int channel, BlockType type, GranuleLines& lines) const;

 private:
  std::array<Pieces, 2> pieces_;
  int64_t kept_slots_ = 0;
  SlidingPlanes<Slot> slots_;
};

}  // namespace sone::mpa::layer3
