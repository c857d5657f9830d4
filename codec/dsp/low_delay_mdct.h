#pragma once

#include <span>

#include "codec/dsp/mdct.h"

namespace sone::dsp {

/// AAC-ELD's transform of N lines, for N a multiple of 32 (ISO/IEC 14496-3, 4.6.20.2). Its window g has 15N/4 values.
/// Most of them lie in the past, so a sample is delayed by only N/2. With n counting back from the newest sample in
/// the one direction, and on from the first in the other:
///
///     forward   X[k] = -2 * sum over n of g[n] x[-n] cos(pi / N (n + 1/2 - 5N/4)(k + 1/2))
///     inverse   z[n] = -g[n] / N * sum over k of X[k] cos(pi / N (n + 1/2 - N/4)(k + 1/2))
class LowDelayMdct {
 public:
  static constexpr int window_length(int lines) { return 15 * lines / 4; }
  static constexpr int overlap_length(int lines) { return window_length(lines) - lines; }

  explicit LowDelayMdct(std::span<const float> window);

  /// `samples` is the oldest of the window's length.
  void forward(const float* samples, float* spectrum);
  /// Writes N `samples`: the start of the inverse plus that of `overlap`, which then takes what later frames need.
  void inverse(const float* spectrum, float* overlap, float* samples);

 private:
  int lines_;
  Dct4 dct_;
  AlignedVector<float> analysis_window_;  // both in the order of time, with the scales and the signs of the folding
  AlignedVector<float> synthesis_window_;
  AlignedVector<float> folded_;
};

}  // namespace sone::dsp
