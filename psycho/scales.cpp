#include "psycho/scales.h"

#include <algorithm>
#include <cmath>

namespace sone::psycho {

double bark(double hz) { return 13 * std::atan(0.00076 * hz) + 3.5 * std::atan(hz * hz / (7500.0 * 7500.0)); }

double threshold_in_quiet_db(double hz) {
  const double khz = std::max(hz, 10.0) / 1000;
  return 3.64 * std::pow(khz, -0.8) - 6.5 * std::exp(-0.6 * (khz - 3.3) * (khz - 3.3)) + 1e-3 * std::pow(khz, 4);
}

}  // namespace sone::psycho
