// Block switching for Layer III and AAC (ISO/IEC 11172-3, C.1.5.3.3; ISO/IEC 13818-7, 15.3.2).
//
// A block is a granule or an AAC frame. Two neighbours overlap with either a long or a short slope, and a block's two
// slopes make its window: long, start, stop, or short windows. A slope may be short only beside an attack. There, every
// window is transformed and priced, and a Viterbi search finds the cheapest series of slopes.
#pragma once

#include <cstdint>
#include <optional>

#include "encoder/chain/chain.h"

namespace sone::search {

enum Slope : uint8_t { kLongSlope, kShortSlope };

struct WindowSlopes {
  static constexpr int kCount = 4;

  Slope rise = kLongSlope;
  Slope fall = kLongSlope;

  int index() const { return 2 * rise + fall; }
  bool operator==(const WindowSlopes&) const = default;
};

inline constexpr WindowSlopes kLongWindow{kLongSlope, kLongSlope};
inline constexpr WindowSlopes kShortWindows{kShortSlope, kShortSlope};

/// What the search asks about the blocks in view.
class WindowCosts {
 public:
  /// If not, every slope beside an attack is short, and cost() is never called.
  virtual bool decides_by_cost() const = 0;
  virtual bool has_attack(int64_t block) const = 0;
  virtual float cost(int64_t block, WindowSlopes window) = 0;

 protected:
  ~WindowCosts() = default;
};

/// How far a search may look.
struct BlockView {
  int64_t last = 0;
  /// The last block is the next segment's first, so the slope before it must be the one that that segment finds.
  bool ends_at_seam = false;
};

/// What is in view while `frame` is coded.
BlockView view_of(const Segment& segment, int64_t frame, int blocks_per_frame);

/// The search weighs this many blocks at most, its own included. More hardly changes a choice.
inline constexpr int kWindowSearchDepth = 4;

/// The window of a block before `view.last`. `rise` is the falling slope of the block before, or none at a seam.
WindowSlopes choose_window(WindowCosts& costs, int64_t block, std::optional<Slope> rise, BlockView view);

}  // namespace sone::search
