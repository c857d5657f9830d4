// Vectors of complex values. Include it after <hwy/foreach_target.h>.
#if defined(SONE_DSP_COMPLEX_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONE_DSP_COMPLEX_INL_H
#undef SONE_DSP_COMPLEX_INL_H
#else
#define SONE_DSP_COMPLEX_INL_H
#endif

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::simd::HWY_NAMESPACE {

struct Complexes {
  Floats re;
  Floats im;

  // Written out, since GCC compiles implicit constructors for the baseline instruction set, where NEON's vectors fail.
  Complexes() {}  // NOLINT(modernize-use-equals-default)
  Complexes(Floats real, Floats imaginary) : re(real), im(imaginary) {}
};

/// `row` is anything with arrays re and im.
template <class Row>
HWY_INLINE Complexes load(const Row& row, int first) {
  return {load(&row.re[first]), load(&row.im[first])};
}

template <class Row>
HWY_INLINE void store(Complexes value, Row& row, int first) {
  store(value.re, &row.re[first]);
  store(value.im, &row.im[first]);
}

HWY_INLINE Complexes multiply(Floats a, Complexes b) { return {a * b.re, a * b.im}; }
HWY_INLINE Complexes multiply(Complexes a, Complexes b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}

/// a * b + c
HWY_INLINE Complexes multiply_add(Floats a, Complexes b, Complexes c) {
  return {hn::MulAdd(a, b.re, c.re), hn::MulAdd(a, b.im, c.im)};
}
HWY_INLINE Complexes multiply_add(Complexes a, Complexes b, Complexes c) {
  return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
          hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}

HWY_INLINE Floats squared_magnitude(Complexes a) { return hn::MulAdd(a.re, a.re, a.im * a.im); }

}  // namespace sone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
