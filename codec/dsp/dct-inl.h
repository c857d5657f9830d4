// Small cosine transforms, unrolled at compile time. Each lane of the vectors is a transform of
// its own, so the polyphase and QMF banks do several time slots at once. Include it after <hwy/foreach_target.h>.
#ifndef SONE_DSP_DCT_INL_CONSTANTS_H
#define SONE_DSP_DCT_INL_CONSTANTS_H

#include <array>
#include <numbers>

namespace sone::simd {

/// cos(pi * x) for x in -1..1, at compile time.
constexpr double cos_pi(double x) {
  const double square = x * x * std::numbers::pi * std::numbers::pi;
  double term = 1;
  double total = 1;
  for (int i = 2; i < 40; i += 2) {
    term *= -square / (i * (i - 1));
    total += term;
  }
  return total;
}

/// cos(pi (2n + 1) / 4N); read backwards, it gives the sines of the same angles.
template <int N>
inline constexpr auto kDct4Cosines = [] {
  std::array<float, N> cosines{};
  for (int n = 0; n < N; ++n) cosines[n] = static_cast<float>(cos_pi((2 * n + 1) / (4.0 * N)));
  return cosines;
}();

/// cos(pi (n + 1/2) k / N) at [k][n], for the first half of n.
template <int N>
inline constexpr auto kDct2Matrix = [] {
  std::array<std::array<float, N / 2>, N> matrix{};
  for (int k = 0; k < N; ++k) {
    for (int n = 0; n < N / 2; ++n)
      matrix[k][n] = static_cast<float>(-cos_pi((2 * n + 1) * k % (4 * N) / (2.0 * N) - 1));
  }
  return matrix;
}();

}  // namespace sone::simd

#endif

#if defined(SONE_DSP_DCT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONE_DSP_DCT_INL_H
#undef SONE_DSP_DCT_INL_H
#else
#define SONE_DSP_DCT_INL_H
#endif

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::simd::HWY_NAMESPACE {

template <int N>
void dct4(Floats* x);

/// dct2 of an odd size, as a product with the half of its matrix that symmetry leaves.
template <int N>
inline void odd_dct2(Floats* x) {
  constexpr int kHalf = N / 2;
  const Floats middle = x[kHalf];
  Floats folded[2][kHalf];
#pragma GCC unroll 32
  for (int n = 0; n < kHalf; ++n) {
    folded[0][n] = x[n] + x[N - 1 - n];
    folded[1][n] = x[n] - x[N - 1 - n];
  }
#pragma GCC unroll 32
  for (int k = 0; k < N; ++k) {
    x[k] = k % 2 == 1 ? splat(0.0F) : k % 4 == 0 ? middle : hn::Neg(middle);
#pragma GCC unroll 32
    for (int n = 0; n < kHalf; ++n) x[k] = hn::MulAdd(folded[k % 2][n], splat(kDct2Matrix<N>[k][n]), x[k]);
  }
}

/// In place: X[k] = sum over n of x[n] cos(pi (n + 1/2) k / N). N need not be a power of two.
template <int N>
inline void dct2(Floats* x) {
  if constexpr (N > 1 && N % 2 == 1) {
    odd_dct2<N>(x);
  } else if constexpr (N > 1) {
    constexpr int kHalf = N / 2;
    Floats even[kHalf];
    Floats odd[kHalf];
#pragma GCC unroll 32
    for (int n = 0; n < kHalf; ++n) {
      even[n] = x[n] + x[N - 1 - n];
      odd[n] = x[n] - x[N - 1 - n];
    }
    dct2<kHalf>(even);
    dct4<kHalf>(odd);
#pragma GCC unroll 32
    for (int k = 0; k < kHalf; ++k) {
      x[2 * k] = even[k];
      x[2 * k + 1] = odd[k];
    }
  }
}

/// In place, the transpose of dct2: x[n] = sum over k of X[k] cos(pi (n + 1/2) k / N).
template <int N>
inline void dct3(Floats* x) {
  if constexpr (N > 1) {
    constexpr int kHalf = N / 2;
    Floats even[kHalf];
    Floats odd[kHalf];
#pragma GCC unroll 32
    for (int k = 0; k < kHalf; ++k) {
      even[k] = x[2 * k];
      odd[k] = x[2 * k + 1];
    }
    dct3<kHalf>(even);
    dct4<kHalf>(odd);
#pragma GCC unroll 32
    for (int n = 0; n < kHalf; ++n) {
      x[n] = even[n] + odd[n];
      x[N - 1 - n] = even[n] - odd[n];
    }
  }
}

/// In place: X[k] = sum over n of x[n] cos(pi (n + 1/2)(k + 1/2) / N). Rotations, then two half-size DCT-IIs (Z. Wang,
/// 1984): every step is orthogonal, so rounding errors do not grow.
template <int N>
inline void dct4(Floats* x) {
  if constexpr (N == 1) {
    x[0] = x[0] * splat(kDct4Cosines<1>[0]);
  } else {
    constexpr int kHalf = N / 2;
    Floats cosine_part[kHalf];
    Floats sine_part[kHalf];
#pragma GCC unroll 32
    for (int n = 0; n < kHalf; ++n) {
      const Floats cosine = splat(kDct4Cosines<N>[n]);
      const Floats sine = splat(kDct4Cosines<N>[N - 1 - n]);
      const Floats mirror = x[N - 1 - n];
      cosine_part[n] = hn::MulAdd(x[n], cosine, mirror * sine);
      sine_part[n] =
          n % 2 == 0 ? hn::NegMulAdd(x[n], sine, mirror * cosine) : hn::NegMulAdd(mirror, cosine, x[n] * sine);
    }
    dct2<kHalf>(cosine_part);
    dct2<kHalf>(sine_part);
    x[0] = cosine_part[0];
    x[N - 1] = hn::Neg(sine_part[0]);
#pragma GCC unroll 32
    for (int k = 1; k < kHalf; ++k) {
      x[2 * k] = cosine_part[k] + sine_part[kHalf - k];
      x[2 * k - 1] = cosine_part[k] - sine_part[kHalf - k];
    }
  }
}

}  // namespace sone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
