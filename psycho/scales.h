// The ear's scales of frequency and level.
#pragma once

namespace sone::psycho {

/// Critical-band rate in Bark (Zwicker and Terhardt, 1980).
double bark(double hz);

/// The threshold in quiet in dB SPL (Terhardt, 1979).
double threshold_in_quiet_db(double hz);

}  // namespace sone::psycho
