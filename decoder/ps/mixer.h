// Applies the mixing matrices, moving in a straight line from each to the next (ISO/IEC 14496-3, 8.6.4.6.4).
#pragma once

#include <array>

#include "codec/scratch.h"
#include "decoder/ps/mixing_matrix.h"

namespace sone::ps {

class Mixer {
 public:
  /// One matrix for each hybrid band.
  struct BandMatrices {
    std::array<HybridSlot, kCoefficientCount> h;
    bool complex = false;  ///< Otherwise all imaginary parts are 0.
  };

  /// It starts with the mono signal on both sides.
  Mixer();

  /// In place, for the lowest `bands` hybrid bands: `mono` becomes left and `decorrelated` right.
  void mix(const FrameParameters& frame, int bands, HybridSlot* mono, HybridSlot* decorrelated);
  bool operator==(const Mixer&) const = default;

 private:
  /// Those at the latest border and at the one before, by turns.
  struct Spread {
    std::array<BandMatrices, 2> matrices;
    int latest = 0;
  };

  void change_layout(const Layout& layout);
  void spread_latest(bool complex);

  const Layout* layout_ = &kLayout20;
  PhaseRotator rotator_;
  Matrices latest_;
  Scratch<Spread> spread_;
};

}  // namespace sone::ps
