// The frame generator: the cheapest of all borders that sbr_grid() can express with up to four envelopes.
#pragma once

#include "codec/sbr/grid.h"
#include "encoder/sbr/kernels.h"

namespace sone::sbr {

/// Where a frame's envelopes must start, and how far they may run into the next frame, in time slots.
struct GridLimits {
  static constexpr int kLongestOverhang = 3;

  int start = 0;
  int overhang = kLongestOverhang;
  int time_slots = kMaxTimeSlots;  ///< Of the frame.
};

struct GridChoice {
  TimeGrid grid;         ///< Only its envelopes and borders are set.
  float distortion = 0;  ///< In bits, from the start up to kHorizon.
};

/// Minimises the envelopes' span costs, plus `envelope_bits` for each.
GridChoice search_grid(const SpanCosts& costs, float envelope_bits, GridLimits limits);

/// The shortest syntax for the borders of search_grid() with any resolutions. It keeps the transient if it can.
Grid describe_grid(const TimeGrid& time, int time_slots = kMaxTimeSlots);

// The same two for low-delay SBR, whose few grids are all tried. They also fix the transient.
GridChoice search_low_delay_grid(const SpanCosts& costs, float envelope_bits, int time_slots);
/// Makes the resolutions alike where the syntax has only one.
Grid describe_low_delay_grid(TimeGrid& time, int time_slots);

}  // namespace sone::sbr
