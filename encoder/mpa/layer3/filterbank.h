// From a segment's PCM to the lines of its granules (ISO/IEC 11172-3, C.1.5.3.3).
#pragma once

#include <array>

#include "encoder/chain/format_encoder.h"
#include "encoder/mpa/layer3/spectrum.h"

namespace sone::mpa::layer3 {

class Filterbank {
 public:
  /// The window of granule g is centred this far before input sample 576 g.
  static constexpr int kCentreLagSamples = kPolyphaseDelaySamples / 2;

  explicit Filterbank(const StreamPlan& plan) : pieces_{Pieces(plan, false), Pieces(plan, true)} {}

  const Pieces& pieces(BlockType type) const { return pieces_[type == BlockType::short_windows ? 1 : 0]; }

  /// Splits the granules from `first` to before `end`, counted from the segment's start, into subbands.
  void split(const Segment& segment, int first, int end);
  /// In the bitstream's order, and zero beyond the bandwidth.
  void transform(int granule, int channel, BlockType type, GranuleLines& lines) const;

 private:
  std::array<Pieces, 2> pieces_;
  int first_ = 0;
  std::array<dsp::AlignedVector<Slot>, 2> slots_;  // from the granule before first_ on
};

}  // namespace sone::mpa::layer3
