// The two procedures that turn a level difference and a coherence into a matrix (ISO/IEC 14496-3, 8.6.4.6.2).
#pragma once

#include <array>

namespace sone::ps {

/// left = h11 mono + h21 decorrelated, and right = h12 mono + h22 decorrelated.
enum Coefficient { kH11, kH12, kH21, kH22, kCoefficientCount };

/// `level_ratio` is the amplitude of left over that of right.
std::array<double, kCoefficientCount> procedure_ra(double level_ratio, double correlation);
std::array<double, kCoefficientCount> procedure_rb(double level_ratio, double correlation);

}  // namespace sone::ps
