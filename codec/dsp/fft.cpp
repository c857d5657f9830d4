#include "codec/dsp/fft.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numbers>
#include <span>
#include <type_traits>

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

  // Written out for the same reason as in complex-inl.h.
  HWY_INLINE Complex() {}  // NOLINT(modernize-use-equals-default)
  HWY_INLINE Complex(hn::Vec<D> real, hn::Vec<D> imaginary) : re(real), im(imaginary) {}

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
template <class D, class Size>
HWY_NOINLINE void first_pass(D d, const Fft::Pass& pass, Size size, SplitComplex in, SplitComplex out) {
  constexpr int kRadix = hn::MaxLanes(D());
  const int butterflies = size / kRadix;
  const float* cosines = pass.cosines.data();
  const float* sines = pass.sines.data();
  for (int next = 0; next < butterflies; next += kRadix) {
    const ptrdiff_t p = std::min(next, butterflies - kRadix);  // the last vector may overlap the one before
    Complex<D> x[kRadix];
    for (int q = 0; q < kRadix; ++q)
      x[q] = {hn::LoadU(d, in.re + q * butterflies + p), hn::LoadU(d, in.im + q * butterflies + p)};
    butterfly<kRadix>(x);
    hn::Vec<D> re[kRadix];
    hn::Vec<D> im[kRadix];
    for (int q = 0; q < kRadix; ++q) {
      const ptrdiff_t twiddle = (q - 1) * butterflies + p;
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
template <int kRadix, class D, class Size, class Stride>
HWY_NOINLINE void strided_pass(D d, const Fft::Pass& pass, Size size, Stride stride, SplitComplex in,
                               SplitComplex out) {
  const int leg = size / kRadix;
  const int butterflies = leg / stride;
  const float* cosines = pass.cosines.data();
  const float* sines = pass.sines.data();
  for (int p = 0; p < butterflies; ++p) {
    for (int lane = 0; lane < stride; lane += hn::MaxLanes(d)) {
      const ptrdiff_t from = p * stride + lane;
      const ptrdiff_t to = p * stride * kRadix + lane;
      Complex<D> x[kRadix];
      for (int q = 0; q < kRadix; ++q)
        x[q] = {hn::LoadU(d, in.re + from + q * leg), hn::LoadU(d, in.im + from + q * leg)};
      butterfly<kRadix>(x);
      for (int q = 0; q < kRadix; ++q) {
        const int twiddle = (q - 1) * butterflies + p;
        if (q > 0 && butterflies > 1)
          x[q] = x[q] * Complex<D>{hn::Set(d, cosines[twiddle]), hn::Set(d, sines[twiddle])};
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
      return strided_pass<2>(d, pass, size, pass.stride, in, out);
    case 3:
      return strided_pass<3>(d, pass, size, pass.stride, in, out);
    case 4:
      return strided_pass<4>(d, pass, size, pass.stride, in, out);
    case 5:
      return strided_pass<5>(d, pass, size, pass.stride, in, out);
    default:
      return strided_pass<8>(d, pass, size, pass.stride, in, out);
  }
}

void run_pass(const Fft::Pass& pass, int size, SplitComplex in, SplitComplex out) {
  if (pass.stride == 1 && pass.radix == kLanes && size >= kLanes * kLanes) {
    first_pass(FloatTag(), pass, size, in, out);
  } else if (pass.stride % kLanes == 0) {
    run_strided_pass(FloatTag(), pass, size, in, out);
  } else {  // only the first passes of small sizes, such as 16 and 60
    run_strided_pass(hn::CappedTag<float, 1>(), pass, size, in, out);
  }
}

template <int kValue>
using Constant = std::integral_constant<int, kValue>;

/// The passes of a power of two, from kStride on. With constant strides a butterfly's sixteen addresses need no
/// registers, which halves its instructions.
template <int kSize, int kStride = 1>
HWY_INLINE void run_constant_passes(const Fft::Pass* pass, SplitComplex in, SplitComplex spare, SplitComplex out) {
  constexpr int kRadix = std::min(kLanes, kSize / kStride);
  constexpr bool kIsLast = kStride * kRadix == kSize;
  if constexpr (kStride == 1) {
    first_pass(FloatTag(), *pass, Constant<kSize>(), in, spare);
  } else {
    strided_pass<kRadix>(FloatTag(), *pass, Constant<kSize>(), Constant<kStride>(), in, kIsLast ? out : spare);
  }
  if constexpr (!kIsLast) run_constant_passes<kSize, kStride * kRadix>(pass + 1, spare, in, out);
}

/// Finds the bins 0 to `half` of a real signal, doubled, but for the middle one. `z` is the transform of its packed
/// samples, in which z[half] repeats z[0]. use(k, low, mirror, high) gets a vector of bins from k up, and the
/// conjugates of those from `mirror` up in reverse order.
template <class Use>
HWY_INLINE void unpack_bins(SplitComplex z, const float* cosines, const float* sines, int half, Use use) {
  using Bins = Complex<FloatTag>;
  for (int k = 0; k < half / 2; k += kLanes) {
    const int mirror = half - k - (kLanes - 1);
    const Bins own{load(z.re + k), load(z.im + k)};
    const Bins other{reverse(load(z.re + mirror)), reverse(load(z.im + mirror))};
    const Bins even{own.re + other.re, own.im - other.im};
    const Bins odd = Bins{own.re - other.re, own.im + other.im} * Bins{load(cosines + k), load(sines + k)};
    use(k, even.minus_j(odd), mirror, even.plus_j(odd));
  }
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
  unpack_bins(z, cosines, sines, half, [=](int k, auto low, int mirror, auto high) HWY_ATTR {
    store(low.re * splat(0.5F), bins.re + k);
    store(low.im * splat(0.5F), bins.im + k);
    store(reverse(high.re * splat(0.5F)), bins.re + mirror);
    store(reverse(high.im * splat(-0.5F)), bins.im + mirror);
  });
  bins.re[half / 2] = z.re[half / 2];
  bins.im[half / 2] = -z.im[half / 2];
}

void unpack_power(SplitComplex z, const float* cosines, const float* sines, int half, float* bins) {
  unpack_bins(z, cosines, sines, half, [=](int k, auto low, int mirror, auto high) HWY_ATTR {
    store(hn::MulAdd(low.re, low.re, low.im * low.im) * splat(0.25F), bins + k);
    store(reverse(hn::MulAdd(high.re, high.re, high.im * high.im) * splat(0.25F)), bins + mirror);
  });
  bins[half / 2] = z.re[half / 2] * z.re[half / 2] + z.im[half / 2] * z.im[half / 2];
}

int vector_lanes() { return kLanes; }

void run_passes(std::span<const Fft::Pass> passes, int size, SplitComplex in, SplitComplex spare, SplitComplex out) {
  if constexpr (kLanes == 8) {  // the sizes that the encoders and decoders spend their time on
    const bool is_for_this_target = passes.front().radix == kLanes;
    if (is_for_this_target && size == 128) return run_constant_passes<128>(passes.data(), in, spare, out);
    if (is_for_this_target && size == 512) return run_constant_passes<512>(passes.data(), in, spare, out);
    if (is_for_this_target && size == 1024) return run_constant_passes<1024>(passes.data(), in, spare, out);
  }
  for (const Fft::Pass& pass : passes) {
    run_pass(pass, size, in, &pass == &passes.back() ? out : spare);
    std::swap(in, spare);
  }
}

}  // namespace sone::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::dsp {

HWY_EXPORT(vector_lanes);
HWY_EXPORT(run_passes);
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
  HWY_DYNAMIC_DISPATCH(run_passes)(passes_, size_, input, {scratch_.data(), scratch_.data() + size_}, output);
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
  const SplitComplex z = transform_packed(samples, nullptr);
  HWY_DYNAMIC_DISPATCH(unpack_real)(z, cosines_.data(), sines_.data(), fft_.size(), bins);
}

void RealFft::power(const float* samples, const float* window, float* bins) {
  HWY_DYNAMIC_DISPATCH(unpack_power)
  (transform_packed(samples, window), cosines_.data(), sines_.data(), fft_.size(), bins);
}

}  // namespace sone::dsp
#endif
