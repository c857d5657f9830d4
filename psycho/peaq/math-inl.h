// What PEAQ's kernels share. Include it after <hwy/foreach_target.h>.
#if defined(SONE_PEAQ_MATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONE_PEAQ_MATH_INL_H
#undef SONE_PEAQ_MATH_INL_H
#else
#define SONE_PEAQ_MATH_INL_H
#endif

#include <hwy/contrib/math/math-inl.h>

#include "codec/dsp/simd-inl.h"
#include "psycho/peaq/tables.h"

HWY_BEFORE_NAMESPACE();
namespace sone::peaq::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

// These are exact to a float's last places: the variables are small differences between large patterns.
HWY_INLINE Floats ln(Floats x) { return hn::CallLog(FloatTag(), x); }
HWY_INLINE Floats exp(Floats x) { return hn::CallExp(FloatTag(), x); }
HWY_INLINE Floats pow(Floats x, float exponent) { return exp(ln(x) * splat(exponent)); }

/// One step of a first-order low-pass, whose state is updated and returned.
HWY_INLINE Floats smooth(float* state, Floats decay, Floats input) {
  const Floats output = hn::MulAdd(decay, load(state) - input, input);
  store(output, state);
  return output;
}

/// Sums a power spectrum into bands (ITU-R BS.1387, Annex 2, 2.1.5).
inline BandArray group_into_bands(const BinArray& power) {
  const Tables& t = tables();
  BandArray bands{};
  for (int b = 0; b < kBands; ++b) {
    const Tables::Group group = t.groups[b];
    Floats total = splat(0.0F);
    for (int i = 0; i < group.bins; i += kLanes)
      total = hn::MulAdd(load(&power[group.first_bin + i]), load(&t.shares[group.first_share + i]), total);
    bands[b] = std::max(sum(total), 1e-12F);
  }
  return bands;
}

}  // namespace sone::peaq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
