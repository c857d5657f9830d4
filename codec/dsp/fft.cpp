#include "codec/dsp/fft.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/dsp/fft.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::dsp::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

template <class D>
struct Complex {
  hn::Vec<D> re;
  hn::Vec<D> im;

  HWY_INLINE Complex operator+(Complex other) const { return {re + other.re, im + other.im}; }
  HWY_INLINE Complex operator-(Complex other) const { return {re - other.re, im - other.im}; }
  HWY_INLINE Complex operator*(float factor) const { return {re * hn::Set(D(), factor), im * hn::Set(D(), factor)}; }
  HWY_INLINE Complex operator*(Complex other) const {
    return {hn::NegMulAdd(im, other.im, re * other.re), hn::MulAdd(re, other.im, im * other.re)};
  }
  HWY_INLINE Complex plus_j(Complex other) const { return {re - other.im, im + other.re}; }
  HWY_INLINE Complex minus_j(Complex other) const { return {re + other.im, im - other.re}; }
};

/// The DFT of kRadix values, in place.
template <int kRadix, class C>
HWY_INLINE void butterfly(C* x) {
  if constexpr (kRadix == 2) {
    const C difference = x[0] - x[1];
    x[0] = x[0] + x[1];
    x[1] = difference;
  } else if constexpr (kRadix == 3) {
    const C pair = x[1] + x[2];
    const C real_part = x[0] - pair * 0.5F;
    const C imaginary_part = (x[1] - x[2]) * (std::numbers::sqrt3_v<float> / 2);
    x[0] = x[0] + pair;
    x[1] = real_part.minus_j(imaginary_part);
    x[2] = real_part.plus_j(imaginary_part);
  } else if constexpr (kRadix == 4) {
    const C even_sum = x[0] + x[2], even_difference = x[0] - x[2];
    const C odd_sum = x[1] + x[3], odd_difference = x[1] - x[3];
    x[0] = even_sum + odd_sum;
    x[1] = even_difference.minus_j(odd_difference);
    x[2] = even_sum - odd_sum;
    x[3] = even_difference.plus_j(odd_difference);
  } else if constexpr (kRadix == 5) {
    constexpr float kCos1 = 0.309016994F, kCos2 = -0.809016994F, kSin1 = 0.951056516F, kSin2 = 0.587785252F;
    const C sum1 = x[1] + x[4], sum2 = x[2] + x[3], difference1 = x[1] - x[4], difference2 = x[2] - x[3];
    const C real1 = x[0] + sum1 * kCos1 + sum2 * kCos2, imaginary1 = difference1 * kSin1 + difference2 * kSin2;
    const C real2 = x[0] + sum1 * kCos2 + sum2 * kCos1, imaginary2 = difference1 * kSin2 - difference2 * kSin1;
    x[0] = x[0] + sum1 + sum2;
    x[1] = real1.minus_j(imaginary1);
    x[2] = real2.minus_j(imaginary2);
    x[3] = real2.plus_j(imaginary2);
    x[4] = real1.plus_j(imaginary1);
  } else {
    static_assert(kRadix == 8);
    constexpr float kRootHalf = std::numbers::sqrt2_v<float> / 2;
    C even[4] = {x[0], x[2], x[4], x[6]};
    C odd[4] = {x[1], x[3], x[5], x[7]};
    butterfly<4>(even);
    butterfly<4>(odd);
    const C turned1 = odd[1].minus_j(odd[1]) * kRootHalf, turned3 = odd[3].plus_j(odd[3]) * kRootHalf;
    x[0] = even[0] + odd[0];
    x[1] = even[1] + turned1;
    x[2] = even[2].minus_j(odd[2]);
    x[3] = even[3] - turned3;
    x[4] = even[0] - odd[0];
    x[5] = even[1] - turned1;
    x[6] = even[2].plus_j(odd[2]);
    x[7] = even[3] + turned3;
  }
}

/// A pass of stride 1, vectorised across its butterflies. Its radix is the number of lanes.
template <class D>
void first_pass(D d, const Fft::Pass& pass, int size, SplitComplex in, SplitComplex out) {
  constexpr int kRadix = hn::MaxLanes(D());
  const int butterflies = size / kRadix;
  const float* cosines = pass.cosines.data();
  const float* sines = pass.sines.data();
  for (int next = 0; next < butterflies; next += kRadix) {
    const int p = std::min(next, butterflies - kRadix);  // the last vector may overlap the one before
    Complex<D> x[kRadix];
    for (int q = 0; q < kRadix; ++q)
      x[q] = {hn::LoadU(d, in.re + q * butterflies + p), hn::LoadU(d, in.im + q * butterflies + p)};
    butterfly<kRadix>(x);
    hn::Vec<D> re[kRadix];
    hn::Vec<D> im[kRadix];
    for (int q = 0; q < kRadix; ++q) {
      const int twiddle = (q - 1) * butterflies + p;
      if (q > 0) x[q] = x[q] * Complex<D>{hn::LoadU(d, cosines + twiddle), hn::LoadU(d, sines + twiddle)};
      re[q] = x[q].re;
      im[q] = x[q].im;
    }
    transpose(d, re);
    transpose(d, im);
    for (int q = 0; q < kRadix; ++q) {
      hn::StoreU(re[q], d, out.re + (p + q) * kRadix);
      hn::StoreU(im[q], d, out.im + (p + q) * kRadix);
    }
  }
}

/// A pass whose stride is a whole number of vectors.
template <int kRadix, class D>
void strided_pass(D d, const Fft::Pass& pass, int size, SplitComplex in, SplitComplex out) {
  const int stride = pass.stride;
  const int leg = size / kRadix;
  const int butterflies = leg / stride;
  const float* cosines = pass.cosines.data();
  const float* sines = pass.sines.data();
  for (int p = 0; p < butterflies; ++p) {
    for (int lane = 0; lane < stride; lane += hn::MaxLanes(d)) {
      const int from = p * stride + lane;
      const int to = p * stride * kRadix + lane;
      Complex<D> x[kRadix];
      for (int q = 0; q < kRadix; ++q)
        x[q] = {hn::LoadU(d, in.re + from + q * leg), hn::LoadU(d, in.im + from + q * leg)};
      butterfly<kRadix>(x);
      for (int q = 0; q < kRadix; ++q) {
        const int twiddle = (q - 1) * butterflies + p;
        if (q > 0 && p > 0) x[q] = x[q] * Complex<D>{hn::Set(d, cosines[twiddle]), hn::Set(d, sines[twiddle])};
        hn::StoreU(x[q].re, d, out.re + to + q * stride);
        hn::StoreU(x[q].im, d, out.im + to + q * stride);
      }
    }
  }
}

template <class D>
void run_strided_pass(D d, const Fft::Pass& pass, int size, SplitComplex in, SplitComplex out) {
  switch (pass.radix) {
    case 2:
      return strided_pass<2>(d, pass, size, in, out);
    case 3:
      return strided_pass<3>(d, pass, size, in, out);
    case 4:
      return strided_pass<4>(d, pass, size, in, out);
    case 5:
      return strided_pass<5>(d, pass, size, in, out);
    default:
      return strided_pass<8>(d, pass, size, in, out);
  }
}

/// Bins k and up of a real signal, from the transform `z` of its packed samples, in which z[half] repeats z[0].
HWY_INLINE Complex<FloatTag> unpack_bins(SplitComplex z, const float* cosines, const float* sines, int half, int k) {
  const int mirror = half - k - (kLanes - 1);
  const Complex<FloatTag> own{load(z.re + k), load(z.im + k)};
  const Complex<FloatTag> conjugate{reverse(load(z.re + mirror)), hn::Neg(reverse(load(z.im + mirror)))};
  return (own + conjugate).minus_j((own - conjugate) * Complex<FloatTag>{load(cosines + k), load(sines + k)}) * 0.5F;
}

}  // namespace

/// Even samples become real parts and odd ones imaginary parts; symmetry later tells their spectra apart.
void pack_real(const float* samples, const float* window, int half, SplitComplex packed) {
  for (int n = 0; n < half; n += kLanes) {
    Floats low = load(samples + 2 * n);
    Floats high = load(samples + 2 * n + kLanes);
    if (window != nullptr) {
      low = low * load(window + 2 * n);
      high = high * load(window + 2 * n + kLanes);
    }
    store(hn::ConcatEven(FloatTag(), high, low), packed.re + n);
    store(hn::ConcatOdd(FloatTag(), high, low), packed.im + n);
  }
}

void unpack_real(SplitComplex z, const float* cosines, const float* sines, int half, SplitComplex bins) {
  for (int k = 0; k < half; k += kLanes) {
    const auto [re, im] = unpack_bins(z, cosines, sines, half, k);
    store(re, bins.re + k);
    store(im, bins.im + k);
  }
}

void unpack_power(SplitComplex z, const float* cosines, const float* sines, int half, float* bins) {
  for (int k = 0; k < half; k += kLanes) {
    const auto [re, im] = unpack_bins(z, cosines, sines, half, k);
    store(hn::MulAdd(re, re, im * im), bins + k);
  }
}

int vector_lanes() { return kLanes; }

void run_pass(const Fft::Pass& pass, int size, SplitComplex in, SplitComplex out) {
  if (pass.stride == 1 && pass.radix == kLanes && size >= kLanes * kLanes) {
    first_pass(FloatTag(), pass, size, in, out);
  } else if (pass.stride % kLanes == 0) {
    run_strided_pass(FloatTag(), pass, size, in, out);
  } else {  // only the first passes of small sizes, such as 16 and 60
    run_strided_pass(hn::CappedTag<float, 1>(), pass, size, in, out);
  }
}

}  // namespace sone::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::dsp {

HWY_EXPORT(vector_lanes);
HWY_EXPORT(run_pass);
HWY_EXPORT(pack_real);
HWY_EXPORT(unpack_real);
HWY_EXPORT(unpack_power);

namespace {

Fft::Pass make_pass(int size, int radix, int stride) {
  Fft::Pass pass{radix, stride, {}, {}};
  const int length = size / stride;
  for (int q = 1; q < radix; ++q) {
    for (int p = 0; p < length / radix; ++p) {
      const double angle = -2 * std::numbers::pi * p * q / length;
      pass.cosines.push_back(static_cast<float>(std::cos(angle)));
      pass.sines.push_back(static_cast<float>(std::sin(angle)));
    }
  }
  return pass;
}

}  // namespace

Fft::Fft(int size) : size_(size), scratch_(2 * static_cast<size_t>(size)) {
  int stride = 1;
  for (const int radix : {HWY_DYNAMIC_DISPATCH(vector_lanes)(), 4, 2, 3, 5}) {
    for (; size / stride % radix == 0; stride *= radix) passes_.push_back(make_pass(size, radix, stride));
  }
  assert(stride == size && size > 1);
}

void Fft::transform(SplitComplex input, SplitComplex output) {
  SplitComplex spare{scratch_.data(), scratch_.data() + size_};
  for (const Pass& pass : passes_) {
    HWY_DYNAMIC_DISPATCH(run_pass)(pass, size_, input, &pass == &passes_.back() ? output : spare);
    std::swap(input, spare);
  }
}

RealFft::RealFft(int size) : fft_(size / 2), scratch_(2 * (size + kVectorAlignment)) {
  for (int k = 0; k < size / 2; ++k) {
    cosines_.push_back(static_cast<float>(std::cos(2 * std::numbers::pi * k / size)));
    sines_.push_back(static_cast<float>(-std::sin(2 * std::numbers::pi * k / size)));
  }
}

SplitComplex RealFft::transform_packed(const float* samples, const float* window) {
  const int half = fft_.size();
  const size_t part = scratch_.size() / 4;
  const SplitComplex packed{scratch_.data(), &scratch_[part]};
  const SplitComplex z{&scratch_[2 * part], &scratch_[3 * part]};
  HWY_DYNAMIC_DISPATCH(pack_real)(samples, window, half, packed);
  fft_.transform(packed, z);
  z.re[half] = z.re[0];
  z.im[half] = z.im[0];
  return z;
}

void RealFft::transform(const float* samples, SplitComplex bins) {
  const int half = fft_.size();
  const SplitComplex z = transform_packed(samples, nullptr);
  HWY_DYNAMIC_DISPATCH(unpack_real)(z, cosines_.data(), sines_.data(), half, bins);
  bins.re[half] = z.re[0] - z.im[0];
  bins.im[half] = 0;
}

void RealFft::power(const float* samples, const float* window, float* bins) {
  HWY_DYNAMIC_DISPATCH(unpack_power)
  (transform_packed(samples, window), cosines_.data(), sines_.data(), fft_.size(), bins);
}

}  // namespace sone::dsp
#endif
