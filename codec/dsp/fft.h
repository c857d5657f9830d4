#pragma once

#include <vector>

#include "codec/dsp/aligned.h"

namespace sone::dsp {

/// Complex values as two arrays.
struct SplitComplex {
  float* re;
  float* im;
};

/// X[k] = sum over n of x[n] exp(-2 pi j n k / size), for a size whose prime factors are 2, 3 and 5.
///
/// It is a Stockham transform, which needs no reordering. The first pass has a radix of one vector's lanes and ends in
/// a transposition; after it every lane works on a sub-transform of its own.
class Fft {
 public:
  struct Pass {
    int radix;
    int stride;                    // the product of the radices before it
    AlignedVector<float> cosines;  // of the twiddle for output q of butterfly p, at [(q - 1) * butterflies + p]
    AlignedVector<float> sines;
  };

  explicit Fft(int size);

  int size() const { return size_; }
  /// Destroys `input`, which must not overlap `output`.
  void transform(SplitComplex input, SplitComplex output);

 private:
  int size_;
  std::vector<Pass> passes_;
  AlignedVector<float> scratch_;
};

/// The bins 0 to size / 2 of the Fft of `size` real values, for a multiple of 16.
class RealFft {
 public:
  explicit RealFft(int size);

  void transform(const float* samples, SplitComplex bins);
  /// The squared magnitudes of those bins, for the samples times the window.
  void power(const float* samples, const float* window, float* bins);

 private:
  SplitComplex transform_packed(const float* samples, const float* window);

  Fft fft_;
  AlignedVector<float> cosines_;
  AlignedVector<float> sines_;
  AlignedVector<float> scratch_;
};

}  // namespace sone::dsp
