// The SSR profile's gain modification function (ISO/IEC 13818-7, 16.3.1 and 16.3.2).
#pragma once

#include <array>
#include <span>

#include "codec/aac/frame.h"

namespace sone::aac {

inline constexpr int kPqfBands = 4;
/// Samples and lines of one PQF band in a frame.
inline constexpr int kPqfBandLength = kFrameLength / kPqfBands;
/// Samples for each step of aloccode, and in the ramp that follows a point.
inline constexpr int kGainStepLength = 8;
/// The alevcode of a gain of 1. Each step doubles the gain.
inline constexpr int kUnityAlevcode = 4;

/// The samples of a PQF band that one list of points controls.
struct GainRegion {
  int first;  ///< From the start of the frame's window.
  int length;
  int aloccode_bits;
};

/// The regions of a frame. Those of successive frames join without a gap.
std::span<const GainRegion> gain_regions(WindowSequence sequence);

/// Follows one PQF band from frame to frame.
class GainFunction {
 public:
  /// For one long transform, or for eight short ones in a row.
  using Values = std::array<float, 2 * kPqfBandLength>;

  GainFunction() { previous_.fill(1); }

  /// GMF: what the encoder multiplies the next frame's samples by, and the decoder divides them by.
  Values next(WindowSequence sequence, const GainControl::Windows& points);

 private:
  std::array<float, kPqfBandLength> previous_;  // PFMD
};

}  // namespace sone::aac
