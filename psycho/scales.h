// The ear's scales of frequency and level.
#pragma once

#include <cmath>

#include "codec/format.h"

namespace sone::psycho {

/// A ratio of powers.
inline double from_db(double db) { return std::pow(10.0, db / 10); }

/// The listening level, as intensity over that of 0 dB SPL: a full-scale sine plays at 92 dB, as in ITU-R BS.1387.
inline constexpr double kIntensityOfUnitVariance = 1.585e9 / (kFullScale * kFullScale / 2);

/// Critical-band rate in Bark (Zwicker and Terhardt, 1980).
double bark(double hz);

/// The threshold in quiet in dB SPL (Terhardt, 1979).
double threshold_in_quiet_db(double hz);

}  // namespace sone::psycho
