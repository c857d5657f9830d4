// The SSR profile's four-band polyphase quadrature filter (ISO/IEC 13818-7, 16.3.4 and C.2.1.1).
#pragma once

#include <array>

#include "codec/aac/gain_control.h"

namespace sone::aac {

/// Analysis and synthesis together delay the signal by this many samples.
inline constexpr int kPqfDelay = 95;

/// One frame of samples in each band.
using PqfFrame = std::array<std::array<float, kPqfBandLength>, kPqfBands>;

/// Splits a frame. It reads kPqfDelay samples beyond it, so that synthesis gives the frame back without delay.
void pqf_analysis(const float* samples, PqfFrame& bands);

class PqfSynthesis {
 public:
  void synthesise(const PqfFrame& bands, float* samples);

 private:
  static constexpr int kHistory = kPqfDelay / kPqfBands;
  /// The bands mixed by each of the eight different cosines, after those of the frame before.
  std::array<std::array<float, kHistory + kPqfBandLength>, 8> mixed_{};
};

/// Every other band is mirrored in frequency, so its lines are reversed between its transforms and the frame's
/// spectrum (ISO/IEC 13818-7, 16.1). These move one band's lines, window by window.
void gather_pqf_band(const float* spectrum, WindowSequence sequence, int band, float* lines);
void scatter_pqf_band(const float* lines, WindowSequence sequence, int band, float* spectrum);

}  // namespace sone::aac
