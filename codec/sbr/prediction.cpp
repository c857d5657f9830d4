// For a pure tone the determinant is the small difference of two large products, so the sums are kept in double.
#include "codec/sbr/prediction.h"

#include "codec/sbr/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/sbr/prediction.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::sbr::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using DoubleTag = hn::CappedTag<double, 4>;
using NarrowTag = hn::Rebind<float, DoubleTag>;
using Doubles = hn::Vec<DoubleTag>;

struct Wide {
  Doubles re;
  Doubles im;
};

HWY_INLINE Doubles constant(double value) { return hn::Set(DoubleTag(), value); }
HWY_INLINE Doubles widen(const float* from) { return hn::PromoteTo(DoubleTag(), hn::LoadU(NarrowTag(), from)); }
HWY_INLINE Wide widen(const dsp::QmfSlot& slot, int band) { return {widen(&slot.re[band]), widen(&slot.im[band])}; }
HWY_INLINE void narrow(Doubles value, float* to) { hn::StoreU(hn::DemoteTo(NarrowTag(), value), NarrowTag(), to); }

/// The real part of a conj(b).
HWY_INLINE Doubles dot(Wide a, Wide b) { return hn::MulAdd(a.re, b.re, a.im * b.im); }
/// sum + a conj(b)
HWY_INLINE Wide add_product(Wide sum, Wide a, Wide b) {
  return {hn::MulAdd(a.re, b.re, hn::MulAdd(a.im, b.im, sum.re)),
          hn::NegMulAdd(a.re, b.im, hn::MulAdd(a.im, b.re, sum.im))};
}
HWY_INLINE Doubles reciprocal_or_zero(Doubles x) { return hn::IfThenZeroElse(x == constant(0), constant(1) / x); }

/// phi(a, b) is the sum over l of x(l - a) conj x(l - b).
struct Covariance {
  Doubles phi00, phi11, phi22;
  Wide phi01, phi02, phi12;
};

/// Sums at the same lag differ only in their ends, so each lag is summed once.
HWY_INLINE Covariance covariance(const dsp::QmfSlot* x, int count, int band) {
  const Wide oldest = widen(x[-2], band);
  const Wide second = widen(x[-1], band);
  Wide before_last = oldest;
  Wide last = second;
  Doubles lag0 = constant(0);
  Wide lag1 = {constant(0), constant(0)};
  Wide lag2 = lag1;
  for (int l = 0; l < count - 1; ++l) {
    const Wide now = widen(x[l], band);
    lag0 = hn::MulAdd(last.re, last.re, hn::MulAdd(last.im, last.im, lag0));
    lag1 = add_product(lag1, now, last);
    lag2 = add_product(lag2, now, before_last);
    before_last = last;
    last = now;
  }
  const Wide newest = widen(x[count - 1], band);
  const Doubles phi11 = lag0 + dot(last, last);
  return {.phi00 = phi11 - dot(second, second) + dot(newest, newest),
          .phi11 = phi11,
          .phi22 = lag0 + dot(oldest, oldest),
          .phi01 = add_product(lag1, newest, last),
          .phi02 = add_product(lag2, newest, before_last),
          .phi12 = add_product(lag1, second, oldest)};
}

HWY_INLINE void solve(const Covariance& sums, int band, Predictors& predictors) {
  constexpr double kRelaxation = 1 / (1 + 1e-6);
  constexpr double kLargestCoefficient = 4;
  const auto& [phi00, phi11, phi22, phi01, phi02, phi12] = sums;
  const Doubles by_determinant = reciprocal_or_zero(phi22 * phi11 - dot(phi12, phi12) * constant(kRelaxation));
  const Doubles by_energy = hn::Neg(reciprocal_or_zero(phi11));
  const Wide alpha1 = {(phi01.re * phi12.re - phi01.im * phi12.im - phi02.re * phi11) * by_determinant,
                       (phi01.re * phi12.im + phi01.im * phi12.re - phi02.im * phi11) * by_determinant};
  const Wide numerator = add_product(phi01, alpha1, phi12);
  const Wide alpha0 = {numerator.re * by_energy, numerator.im * by_energy};

  const Doubles limit = constant(kLargestCoefficient * kLargestCoefficient);
  const auto usable = hn::And(dot(alpha0, alpha0) < limit, dot(alpha1, alpha1) < limit);
  narrow(hn::IfThenElseZero(usable, alpha0.re), &predictors.alpha0.re[band]);
  narrow(hn::IfThenElseZero(usable, alpha0.im), &predictors.alpha0.im[band]);
  narrow(hn::IfThenElseZero(usable, alpha1.re), &predictors.alpha1.re[band]);
  narrow(hn::IfThenElseZero(usable, alpha1.im), &predictors.alpha1.im[band]);
  const Doubles residual = phi00 + hn::IfThenElseZero(usable, dot(alpha0, phi01) + dot(alpha1, phi02));
  narrow(phi00, &predictors.energy[band]);
  narrow(hn::Max(residual, constant(0)), &predictors.residual[band]);
  narrow(hn::Min(hn::Max(phi01.re * by_energy, constant(-1)), constant(1)), &predictors.reflection[band]);
}

}  // namespace

void fit_bands(const dsp::QmfSlot* first, int count, int bands, Predictors& predictors) {
  constexpr int kStep = hn::MaxLanes(DoubleTag());
  for (int band = 0; band < bands; band += kStep) solve(covariance(first, count, band), band, predictors);
}

}  // namespace sone::sbr::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::sbr {

HWY_EXPORT(fit_bands);

void fit_predictors(const dsp::QmfSlot* first, int count, int bands, Predictors& predictors) {
  HWY_DYNAMIC_DISPATCH(fit_bands)(first, count, bands, predictors);
}

void ChirpFactors::update(const InvfModes& modes, int noise_bands) {
  constexpr float kFallingMemory = 0.25F;
  constexpr float kRisingMemory = 0.09375F;
  constexpr float kSmallest = 0.015625F;
  for (int band = 0; band < noise_bands; ++band) {
    const float target = kChirpTargets[modes_[band]][modes[band]];
    const float memory = target < factors_[band] ? kFallingMemory : kRisingMemory;
    const float factor = (1 - memory) * target + memory * factors_[band];
    factors_[band] = factor < kSmallest ? 0 : factor;
    modes_[band] = modes[band];
  }
}

}  // namespace sone::sbr
#endif
