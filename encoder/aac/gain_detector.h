// Finds the SSR profile's gain control points (ISO/IEC 13818-7, C.2.1.2).
#pragma once

#include <span>

#include "codec/aac/gain_control.h"

namespace sone::aac {

/// How many steps of kGainStepLength samples find_gain_points() reads before a region, and after it.
inline constexpr int kGainHistorySteps = 31;
inline constexpr int kGainLookaheadSteps = 1;

/// Points that raise what comes before each attack in one region of a PQF band. The decoder lowers it again, and with
/// it the quantisation noise that would be heard as pre-echo. `energy` is that of each step, from the region's first.
GainControl::Points find_gain_points(const float* energy, int steps);

}  // namespace sone::aac
