#pragma once

#include "codec/dsp/aligned.h"
#include "codec/dsp/fft.h"

namespace sone::dsp {

/// output[m] = scale * sum over k of input[k] cos(pi / M (m + 1/2)(k + 1/2)), for a size M that is a multiple of 8.
class Dct4 {
 public:
  Dct4(int size, double scale);

  void transform(const float* input, float* output);

 private:
  int size_;
  Fft fft_;
  AlignedVector<float> cosines_;  // of the twiddles before and after the FFT, times the root of the scale
  AlignedVector<float> sines_;
  AlignedVector<float> scratch_;
};

/// The window of one transform, as two slopes of `lines` values each. Both are given rising; `right` is used mirrored.
struct WindowSlopes {
  const float* left;
  const float* right;
};

/// The windowed MDCT of 2M samples to M lines, and its inverse (ISO/IEC 13818-7, 15.3.1 and C.3.2), for M a multiple
/// of 8. With the kernel c(n, k) = cos(pi / M (n + 1/2 + M/2)(k + 1/2)):
///
///     forward   X[k] = scale * sum over n of w[n] x[n] c(n, k)
///     inverse   x[n] = scale * w[n] * sum over k of X[k] c(n, k)
///
/// Overlapping inverses restore the signal if the two scales multiply to 2 / M.
class Mdct {
 public:
  Mdct(int lines, double scale);

  int lines() const { return lines_; }

  void forward(const float* samples, WindowSlopes window, float* spectrum);
  /// Writes `overlap` plus the first half of the inverse to `samples`, and its second half to `overlap`.
  void inverse(const float* spectrum, WindowSlopes window, float* overlap, float* samples);

 private:
  int lines_;
  Dct4 dct_;
  AlignedVector<float> folded_;
};

}  // namespace sone::dsp
