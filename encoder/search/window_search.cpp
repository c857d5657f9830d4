#include "encoder/search/window_search.h"

#include <algorithm>
#include <array>
#include <limits>

namespace sone::search {
namespace {

constexpr float kNever = std::numeric_limits<float>::infinity();

/// For each of the two slopes that one place can have: the least cost of what lies to one side of it.
using SlopeCosts = std::array<float, 2>;

SlopeCosts only(Slope slope) { return slope == kLongSlope ? SlopeCosts{0, kNever} : SlopeCosts{kNever, 0}; }

Slope cheaper(const SlopeCosts& costs) { return costs[kShortSlope] < costs[kLongSlope] ? kShortSlope : kLongSlope; }

/// Whether the slope before a block may be short.
bool may_shorten(const WindowCosts& costs, int64_t block) {
  return costs.has_attack(block - 1) || costs.has_attack(block);
}

/// For the slope between a block and a neighbour that is out of view.
SlopeCosts towards_unknown(const WindowCosts& costs, int64_t block) {
  return {0, costs.has_attack(block) ? 0 : kNever};
}

/// The cost of a block with each falling slope, and of all after it.
SlopeCosts costs_by_fall(WindowCosts& costs, int64_t block, Slope rise, SlopeCosts after) {
  for (const Slope fall : {kLongSlope, kShortSlope}) {
    if (after[fall] != kNever) after[fall] += costs.cost(block, {rise, fall});
  }
  return after;
}

SlopeCosts costs_by_rise(WindowCosts& costs, int64_t block, const SlopeCosts& after) {
  return {std::ranges::min(costs_by_fall(costs, block, kLongSlope, after)),
          std::ranges::min(costs_by_fall(costs, block, kShortSlope, after))};
}

/// Looks at the two blocks beside the slope alone, so that the segments on both sides agree.
Slope slope_at_seam(WindowCosts& costs, int64_t block) {
  if (!may_shorten(costs, block)) return kLongSlope;
  if (!costs.decides_by_cost()) return kShortSlope;
  SlopeCosts totals = costs_by_rise(costs, block, towards_unknown(costs, block));
  for (const Slope slope : {kLongSlope, kShortSlope}) {
    const float from_short = costs.has_attack(block - 1) ? costs.cost(block - 1, {kShortSlope, slope}) : kNever;
    totals[slope] += std::min(from_short, costs.cost(block - 1, {kLongSlope, slope}));
  }
  return cheaper(totals);
}

/// The slope before a block, if no search is needed to know it.
std::optional<Slope> known_slope(WindowCosts& costs, int64_t block, BlockView view) {
  if (block > view.last) return std::nullopt;
  if (view.ends_at_seam && block == view.last) return slope_at_seam(costs, block);
  if (!may_shorten(costs, block)) return kLongSlope;
  return costs.decides_by_cost() ? std::nullopt : std::optional(kShortSlope);
}

Slope choose_fall(WindowCosts& costs, int64_t block, Slope rise, BlockView view) {
  int64_t end = block + 1;
  std::optional<Slope> last_slope = known_slope(costs, end, view);
  if (last_slope) return *last_slope;
  while (!last_slope && end <= view.last && end < block + kWindowSearchDepth)
    last_slope = known_slope(costs, ++end, view);

  SlopeCosts after = last_slope ? only(*last_slope) : towards_unknown(costs, end - 1);
  for (int64_t later = end - 1; later > block; --later) after = costs_by_rise(costs, later, after);
  return cheaper(costs_by_fall(costs, block, rise, after));
}

}  // namespace

BlockView view_of(const Segment& segment, int64_t frame, int blocks_per_frame) {
  const int64_t first_of_last_frame = segment.last_in_view(frame) * blocks_per_frame;
  if (segment.is_live()) return {first_of_last_frame + blocks_per_frame - 1, false};
  return {first_of_last_frame, true};
}

WindowSlopes choose_window(WindowCosts& costs, int64_t block, std::optional<Slope> rise, BlockView view) {
  if (!rise) rise = slope_at_seam(costs, block);
  return {*rise, choose_fall(costs, block, *rise, view)};
}

}  // namespace sone::search
