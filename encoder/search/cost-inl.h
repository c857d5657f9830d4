// The quantiser and the cost of band_cost.h, for vectors. Include it after <hwy/foreach_target.h>.
#if defined(SONE_SEARCH_COST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONE_SEARCH_COST_INL_H
#undef SONE_SEARCH_COST_INL_H
#else
#define SONE_SEARCH_COST_INL_H
#endif

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::search::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// magnitude^(3/4)
HWY_INLINE Floats companded(Floats magnitude) {
  const Floats root = hn::Sqrt(magnitude);
  return root * hn::Sqrt(root);
}

/// For whole numbers below 2^22, without the overflow checks of a conversion.
HWY_INLINE Ints to_ints(Floats whole) {
  return hn::And(hn::BitCast(IntTag(), whole + splat(0x1p23F)), splat(0x3FFFFF));
}

HWY_INLINE Floats safe_log2(Floats x) { return fast_log2(hn::Max(x, splat(1e-30F))); }

/// The `hole` of band_cost.h, from energies.
HWY_INLINE Floats energy_error(Floats original, Floats decoded, Floats cross_masker) {
  const Floats difference = hn::Sqrt(original + cross_masker) - hn::Sqrt(hn::Max(decoded, splat(0.0F)) + cross_masker);
  return difference * difference;
}

/// 2^log2_scale * noise^exponent
HWY_INLINE Floats distortion(Floats noise, Floats log2_scale, Floats exponent) {
  constexpr float kLog2Ceiling = 40;  // keeps sums of costs finite
  return fast_exp2(hn::Min(hn::MulAdd(safe_log2(noise), exponent, log2_scale), splat(kLog2Ceiling)));
}

}  // namespace sone::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
