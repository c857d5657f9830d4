#include "encoder/sbr/grid_search.h"

#include <algorithm>
#include <array>
#include <limits>

namespace sone::sbr {
namespace {

/// sbr_grid() lets one envelope have any length. With at most this many envelopes, that may be any of them.
constexpr int kMostEnvelopes = 4;
constexpr int kLastBorder = kMaxTimeSlots + GridLimits::kLongestOverhang;
constexpr int kShortestEnvelope = 2;
constexpr int kLongestRelative = 8;
constexpr float kUnreachable = std::numeric_limits<float>::infinity();

constexpr bool is_relative(int length) { return length % 2 == 0 && length <= kLongestRelative; }

/// The least cost of reaching each border, by the number of envelopes and whether one has a free length.
class Paths {
 public:
  Paths(const SpanCosts& costs, int start, int time_slots) : costs_(costs), time_slots_(time_slots) {
    for (auto& by_count : least_) {
      for (Row& row : by_count) row.fill(kUnreachable);
    }
    least_[0][0][start] = 0;
    for (int count = 0; count < kMostEnvelopes; ++count) {
      for (int from = start; from < time_slots; ++from) extend(count, from);
    }
  }

  float cost(int count, int end) const { return least_[count][1][end]; }

  void trace(int count, int end, TimeGrid& grid) const {
    grid.envelopes = count;
    grid.borders[count] = end;
    for (int may_be_free = 1; count > 0; --count) {
      const int to = grid.borders[count];
      float least = kUnreachable;
      for (int from = 0; from <= to - kShortestEnvelope && from < time_slots_; ++from) {
        const int left = may_be_free - (is_relative(to - from) ? 0 : 1);
        if (left < 0 || reached(count - 1, left, from) + costs_[from][to] >= least) continue;
        least = reached(count - 1, left, from) + costs_[from][to];
        grid.borders[count - 1] = from;
      }
      if (!is_relative(to - grid.borders[count - 1])) may_be_free = 0;
    }
  }

 private:
  using Row = std::array<float, kLastBorder + 1>;

  float reached(int count, int may_be_free, int border) const {
    return std::min(least_[count][0][border], least_[count][may_be_free][border]);
  }

  void extend(int count, int from) {
    const float strict = least_[count][0][from];
    const float loose = reached(count, 1, from);
    auto& [next_strict, next_loose] = least_[count + 1];
    if (strict != kUnreachable) {
      for (int to = from + kShortestEnvelope; to <= kLastBorder; ++to)
        next_loose[to] = std::min(next_loose[to], strict + costs_[from][to]);
    }
    for (int to = from + kShortestEnvelope; to <= std::min(from + kLongestRelative, kLastBorder); to += 2) {
      next_strict[to] = std::min(next_strict[to], strict + costs_[from][to]);
      next_loose[to] = std::min(next_loose[to], loose + costs_[from][to]);
    }
  }

  const SpanCosts& costs_;
  int time_slots_;
  std::array<std::array<Row, 2>, kMostEnvelopes + 1> least_;
};

/// What the next frame will pay up to the horizon, in one envelope or two.
float cost_beyond(const SpanCosts& costs, int end, float envelope_bits) {
  float least = costs[end][kHorizon];
  for (int border = end + kShortestEnvelope; border < kHorizon; ++border)
    least = std::min(least, costs[end][border] + costs[border][kHorizon] + envelope_bits);
  return least;
}

bool is_even_split(const TimeGrid& time, int time_slots) {
  for (int i = 0; i <= time.envelopes; ++i) {
    if (time.borders[i] * time.envelopes != i * time_slots) return false;
  }
  return std::all_of(&time.high_resolution[0], &time.high_resolution[time.envelopes],
                     [&](bool high) { return high == time.high_resolution[0]; });
}

}  // namespace

GridChoice search_grid(const SpanCosts& costs, float envelope_bits, GridLimits limits) {
  /// Leaving the frame's edge takes longer syntax in two frames, and the coarser step in both.
  constexpr float kOverhangShare = 0.5F;
  const Paths paths(costs, limits.start, limits.time_slots);
  GridChoice choice;
  float least = kUnreachable;
  int best_count = 1;
  int best_end = limits.time_slots;
  for (int end = limits.time_slots; end <= limits.time_slots + limits.overhang; ++end) {
    const float beyond = cost_beyond(costs, end, envelope_bits);
    for (int count = 1; count <= kMostEnvelopes; ++count) {
      const float distortion = paths.cost(count, end) + beyond;
      const float cost =
          distortion + envelope_bits * (static_cast<float>(count) + (end > limits.time_slots ? kOverhangShare : 0));
      if (cost >= least) continue;
      least = cost;
      choice.distortion = distortion;
      best_count = count;
      best_end = end;
    }
  }
  paths.trace(best_count, best_end, choice.grid);
  return choice;
}

Grid describe_grid(const TimeGrid& time, int time_slots) {
  const int count = time.envelopes;
  const bool has_transient = time.transient != TimeGrid::kNoTransient;
  Grid grid = {.num_env = count, .freq_res = time.high_resolution};
  if (!has_transient && is_even_split(time, time_slots)) return grid;

  const auto length = [&](int envelope) { return time.borders[envelope + 1] - time.borders[envelope]; };
  int free_envelope = time.borders[0] == 0 ? 0 : count - 1;
  for (int envelope = 0; envelope < count; ++envelope) {
    if (!is_relative(length(envelope))) free_envelope = envelope;
  }
  grid.leading = {time.borders[0], free_envelope};
  grid.trailing = {time.end() - time_slots, count - 1 - free_envelope};
  for (int i = 0; i < grid.leading.num_rel; ++i) grid.leading.rel_bord[i] = length(i);
  for (int i = 0; i < grid.trailing.num_rel; ++i) grid.trailing.rel_bord[i] = length(count - 1 - i);

  const bool fixed_start = grid.leading == GridEdge{};
  const bool fixed_end = grid.trailing == GridEdge{};
  grid.frame_class = fixed_start ? FrameClass::fixvar : fixed_end ? FrameClass::varfix : FrameClass::varvar;
  if (time.transient > 0)
    grid.pointer = grid.frame_class == FrameClass::varfix ? time.transient + 1 : count + 1 - time.transient;
  return grid;
}

GridChoice search_low_delay_grid(const SpanCosts& costs, float envelope_bits, int time_slots) {
  GridChoice choice;
  float least = kUnreachable;
  const auto consider = [&](const Grid& grid) {
    const TimeGrid time = *make_time_grid(grid, time_slots);
    float distortion = 0;
    for (int i = 0; i < time.envelopes; ++i) distortion += costs[time.borders[i]][time.borders[i + 1]];
    const float cost = distortion + envelope_bits * static_cast<float>(time.envelopes);
    if (cost >= least) return;
    least = cost;
    choice = {time, distortion};
  };
  // Decoders differ on the borders of four even envelopes.
  for (const int count : {1, 2}) consider({FrameClass::low_delay_fixfix, count});
  for (int position = 0; position < time_slots; ++position) consider(transient_grid(position, time_slots));
  return choice;
}

Grid describe_low_delay_grid(TimeGrid& time, int time_slots) {
  Grid grid = {FrameClass::low_delay_fixfix, time.envelopes};
  if (time.transient == TimeGrid::kNoTransient) {
    const bool is_high = time.high_resolution[0] || time.high_resolution[time.envelopes - 1];
    std::fill_n(time.high_resolution.begin(), time.envelopes, is_high);
  } else {
    grid = transient_grid(time.borders[1] - (time.transient == 0 ? kTransientSlots : 0), time_slots);
  }
  grid.freq_res = time.high_resolution;
  return grid;
}

}  // namespace sone::sbr
