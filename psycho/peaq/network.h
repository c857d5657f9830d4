// From the eleven model output variables to a grade (ITU-R BS.1387-1, Annex 2, clause 6).
#pragma once

#include <array>
#include <string_view>

namespace sone::peaq {

enum Variable {
  kBandwidthRef,
  kBandwidthTest,
  kTotalNmr,
  kWinModDiff1,
  kAdb,  ///< Average distorted block.
  kEhs,  ///< Harmonic structure of the error.
  kAvgModDiff1,
  kAvgModDiff2,
  kRmsNoiseLoud,
  kMfpd,  ///< Maximum filtered probability of detection.
  kRelDistFrames,
  kVariableCount,
};

using Variables = std::array<double, kVariableCount>;

inline constexpr std::array<std::string_view, kVariableCount> kVariableNames = {
    "BandwidthRef", "BandwidthTest", "TotalNMR",     "WinModDiff1", "ADB",          "EHS",
    "AvgModDiff1",  "AvgModDiff2",   "RmsNoiseLoud", "MFPD",        "RelDistFrames"};

struct Grade {
  double odg;  ///< Objective difference grade: about 0 for no audible difference, about -4 for very annoying.
  double distortion_index;
  Variables variables;
};

Grade grade_of(const Variables& variables);

}  // namespace sone::peaq
