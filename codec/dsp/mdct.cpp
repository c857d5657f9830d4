// The MDCT is a fold of the windowed samples to half their number, then a DCT-IV, which is an FFT of half that size
// between two rotations.
#include "codec/dsp/mdct.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/dsp/mdct.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::dsp::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

/// Calls step(d, i) for vectors that cover 0..count - 1, with half-size ones where count is no multiple of a whole one.
template <class Step>
HWY_INLINE void for_each_vector(int count, Step step) {
  if (count % kLanes == 0) {
    for (int i = 0; i < count; i += kLanes) step(FloatTag(), i);
  } else {
    for (int i = 0; i < count; i += 4) step(hn::FixedTag<float, 4>(), i);
  }
}

/// end[-1 - i], end[-2 - i], ...
template <class D>
HWY_INLINE hn::Vec<D> load_backwards(D d, const float* end, int i) {
  return hn::Reverse(d, hn::LoadU(d, end - i - hn::MaxLanes(d)));
}

}  // namespace

void fold(const float* x, WindowSlopes window, int lines, float* folded) {
  const int half = lines / 2;
  const float* late = x + lines;
  for_each_vector(half, [=](auto d, int i) HWY_ATTR {
    const auto late_down = load_backwards(d, late + half, i) * hn::LoadU(d, window.right + half + i);
    const auto late_up = hn::LoadU(d, late + half + i) * load_backwards(d, window.right + half, i);
    const auto early_up = hn::LoadU(d, x + i) * hn::LoadU(d, window.left + i);
    const auto early_down = load_backwards(d, late, i) * load_backwards(d, window.left + lines, i);
    hn::StoreU(hn::Neg(late_down + late_up), d, folded + i);
    hn::StoreU(early_up - early_down, d, folded + half + i);
  });
}

void unfold(const float* folded, WindowSlopes window, int lines, float* overlap, float* samples) {
  const int half = lines / 2;
  for_each_vector(half, [=](auto d, int i) HWY_ATTR {
    const int mirror = lines - i - static_cast<int>(hn::MaxLanes(d));
    const auto early = hn::LoadU(d, folded + half + i);
    const auto late = hn::Neg(hn::LoadU(d, folded + mirror - half));
    const auto rising = hn::MulAdd(early, hn::LoadU(d, window.left + i), hn::LoadU(d, overlap + i));
    const auto falling =
        hn::NegMulAdd(hn::Reverse(d, early), hn::LoadU(d, window.left + mirror), hn::LoadU(d, overlap + mirror));
    hn::StoreU(rising, d, samples + i);
    hn::StoreU(falling, d, samples + mirror);
    hn::StoreU(hn::Reverse(d, late * hn::LoadU(d, window.right + mirror)), d, overlap + i);
    hn::StoreU(late * load_backwards(d, window.right + lines, mirror), d, overlap + mirror);
  });
}

/// z[n] = (x[2n] + j x[lines - 1 - 2n]) * twiddle[n]
void rotate_in(const float* x, const float* cosines, const float* sines, int lines, SplitComplex z) {
  for_each_vector(lines / 2, [=](auto d, int n) HWY_ATTR {
    const int lanes = hn::MaxLanes(d);
    const float* mirror = x + lines - 2 * (n + lanes);
    const auto re = hn::ConcatEven(d, hn::LoadU(d, x + 2 * n + lanes), hn::LoadU(d, x + 2 * n));
    const auto im = hn::Reverse(d, hn::ConcatOdd(d, hn::LoadU(d, mirror + lanes), hn::LoadU(d, mirror)));
    const auto cosine = hn::LoadU(d, cosines + n);
    const auto sine = hn::LoadU(d, sines + n);
    hn::StoreU(hn::MulAdd(im, sine, re * cosine), d, z.re + n);
    hn::StoreU(hn::NegMulAdd(re, sine, im * cosine), d, z.im + n);
  });
}

/// x[2k] - j x[lines - 1 - 2k] = z[k] * twiddle[k]
void rotate_out(SplitComplex z, const float* cosines, const float* sines, int lines, float* x) {
  for_each_vector(lines / 2, [=](auto d, int k) HWY_ATTR {
    const int mirror = lines / 2 - k - static_cast<int>(hn::MaxLanes(d));
    const auto even =
        hn::MulAdd(hn::LoadU(d, z.im + k), hn::LoadU(d, sines + k), hn::LoadU(d, z.re + k) * hn::LoadU(d, cosines + k));
    const auto odd = hn::NegMulAdd(hn::LoadU(d, z.im + mirror), hn::LoadU(d, cosines + mirror),
                                   hn::LoadU(d, z.re + mirror) * hn::LoadU(d, sines + mirror));
    hn::StoreInterleaved2(even, hn::Reverse(d, odd), d, x + 2 * k);
  });
}

}  // namespace sone::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::dsp {

HWY_EXPORT(fold);
HWY_EXPORT(unfold);
HWY_EXPORT(rotate_in);
HWY_EXPORT(rotate_out);

Dct4::Dct4(int size, double scale) : size_(size), fft_(size / 2), scratch_(2 * static_cast<size_t>(size)) {
  for (int n = 0; n < size / 2; ++n) {
    const double angle = std::numbers::pi * (n + 0.125) / size;
    cosines_.push_back(static_cast<float>(std::sqrt(scale) * std::cos(angle)));
    sines_.push_back(static_cast<float>(std::sqrt(scale) * std::sin(angle)));
  }
}

void Dct4::transform(const float* input, float* output) {
  const int half = size_ / 2;
  const SplitComplex rotated{scratch_.data(), scratch_.data() + half};
  const SplitComplex transformed{rotated.re + size_, rotated.im + size_};
  HWY_DYNAMIC_DISPATCH(rotate_in)(input, cosines_.data(), sines_.data(), size_, rotated);
  fft_.transform(rotated, transformed);
  HWY_DYNAMIC_DISPATCH(rotate_out)(transformed, cosines_.data(), sines_.data(), size_, output);
}

Mdct::Mdct(int lines, double scale) : lines_(lines), dct_(lines, scale), folded_(lines) {}

void Mdct::forward(const float* samples, WindowSlopes window, float* spectrum) {
  HWY_DYNAMIC_DISPATCH(fold)(samples, window, lines_, folded_.data());
  dct_.transform(folded_.data(), spectrum);
}

void Mdct::inverse(const float* spectrum, WindowSlopes window, float* overlap, float* samples) {
  dct_.transform(spectrum, folded_.data());
  HWY_DYNAMIC_DISPATCH(unfold)(folded_.data(), window, lines_, overlap, samples);
}

}  // namespace sone::dsp
#endif
