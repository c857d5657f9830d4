// What all Highway kernels share. Include it after <hwy/foreach_target.h>: it is compiled once for each target.
//
// A vector holds four floats (SSE4, NEON, the portable fallback) or eight (AVX2). Wider targets are switched off in
// cmake/highway.cmake: the transforms' blocks are too small to fill them.
#if defined(SONE_DSP_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONE_DSP_SIMD_INL_H
#undef SONE_DSP_SIMD_INL_H
#else
#define SONE_DSP_SIMD_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sone::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, 8>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;

inline constexpr int kLanes = hn::MaxLanes(FloatTag());
static_assert(kLanes == 4 || kLanes == 8);

HWY_INLINE Floats load(const float* from) { return hn::LoadU(FloatTag(), from); }
HWY_INLINE Ints load(const int32_t* from) { return hn::LoadU(IntTag(), from); }
HWY_INLINE void store(Floats value, float* to) { hn::StoreU(value, FloatTag(), to); }
HWY_INLINE void store(Ints value, int32_t* to) { hn::StoreU(value, IntTag(), to); }
HWY_INLINE Floats splat(float value) { return hn::Set(FloatTag(), value); }
HWY_INLINE Ints splat(int32_t value) { return hn::Set(IntTag(), value); }
HWY_INLINE Floats reverse(Floats value) { return hn::Reverse(FloatTag(), value); }
HWY_INLINE float sum(Floats value) { return hn::GetLane(hn::SumOfLanes(FloatTag(), value)); }
HWY_INLINE float largest(Floats value) { return hn::GetLane(hn::MaxOfLanes(FloatTag(), value)); }

/// The first `count` lanes from memory, and zeros. A whole vector must be readable.
HWY_INLINE Floats load_first(const float* from, int count) {
  return hn::IfThenElseZero(hn::Iota(FloatTag(), 0) < splat(static_cast<float>(count)), load(from));
}

/// Transposes the square matrix whose rows are rows[0] to rows[lanes - 1], for four or eight lanes.
template <class D>
HWY_INLINE void transpose(D d, hn::Vec<D>* rows) {
  constexpr int kCount = hn::MaxLanes(D());
  for (hn::Vec<D>* row = rows; row < rows + kCount; row += 4) {
    const auto even_low = hn::InterleaveLower(d, row[0], row[2]);
    const auto even_high = hn::InterleaveUpper(d, row[0], row[2]);
    const auto odd_low = hn::InterleaveLower(d, row[1], row[3]);
    const auto odd_high = hn::InterleaveUpper(d, row[1], row[3]);
    row[0] = hn::InterleaveLower(d, even_low, odd_low);
    row[1] = hn::InterleaveUpper(d, even_low, odd_low);
    row[2] = hn::InterleaveLower(d, even_high, odd_high);
    row[3] = hn::InterleaveUpper(d, even_high, odd_high);
  }
  if constexpr (kCount == 8) {
    for (int i = 0; i < 4; ++i) {
      const auto low = hn::ConcatLowerLower(d, rows[i + 4], rows[i]);
      rows[i + 4] = hn::ConcatUpperUpper(d, rows[i + 4], rows[i]);
      rows[i] = low;
    }
  }
}

/// Loads the columns of a square matrix whose rows lie `stride` floats apart.
HWY_INLINE void load_transposed(const float* from, int stride, Floats* columns) {
  Floats rows[kLanes];
#pragma GCC unroll 8
  for (int i = 0; i < kLanes; ++i) rows[i] = load(from + i * stride);
  transpose(FloatTag(), rows);
#pragma GCC unroll 8
  for (int i = 0; i < kLanes; ++i) columns[i] = rows[i];
}

/// The inverse of load_transposed.
HWY_INLINE void store_transposed(const Floats* columns, float* to, int stride) {
  Floats rows[kLanes];
#pragma GCC unroll 8
  for (int i = 0; i < kLanes; ++i) rows[i] = columns[i];
  transpose(FloatTag(), rows);
#pragma GCC unroll 8
  for (int i = 0; i < kLanes; ++i) store(rows[i], to + i * stride);
}

/// log2(x) for positive normal x, to about 1e-4.
HWY_INLINE Floats fast_log2(Floats x) {
  const Ints bits = hn::BitCast(IntTag(), x);
  const Ints exponent = hn::ShiftRight<23>(bits - splat(0x3F3504F3));  // leaves a mantissa in sqrt(1/2)..sqrt(2)
  const Floats m = hn::BitCast(FloatTag(), bits - hn::ShiftLeft<23>(exponent)) - splat(1.0F);
  Floats series = hn::MulAdd(m, splat(-0.32777077F), splat(0.51127274F));
  series = hn::MulAdd(m, series, splat(-0.72429695F));
  series = hn::MulAdd(m, series, splat(1.44227043F));
  return hn::MulAdd(m, series, hn::ConvertTo(FloatTag(), exponent));
}

/// 2^x to about 1e-4 of itself, with x limited to -125..125.
HWY_INLINE Floats fast_exp2(Floats x) {
  x = hn::Min(hn::Max(x, splat(-125.0F)), splat(125.0F));
  const Ints whole = hn::NearestInt(x);
  const Floats f = x - hn::ConvertTo(FloatTag(), whole);
  Floats series = hn::MulAdd(f, splat(0.05500893F), splat(0.24221096F));
  series = hn::MulAdd(f, series, splat(0.69328293F));
  series = hn::MulAdd(f, series, splat(1.0F));
  return hn::BitCast(FloatTag(), hn::BitCast(IntTag(), series) + hn::ShiftLeft<23>(whole));
}

}  // namespace sone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
