#include "codec/sbr/hf_generator.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/sbr/hf_generator.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::sbr::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// High(l) = Low(l) + bw alpha0 Low(l - 1) + bw^2 alpha1 Low(l - 2), with bw that of the target band.
void filter_patch(const dsp::QmfSlot* low, int count, Patch patch, const Predictors& predictors,
                  const dsp::QmfRow& chirp, dsp::QmfSlot* high) {
  for (int i = 0; i < patch.width; i += kLanes) {
    const int source = patch.source + i;
    const Floats inside = hn::IfThenElseZero(hn::FirstN(FloatTag(), patch.width - i), splat(1.0F));
    const Floats bw = inside * load(&chirp[patch.target + i]);
    const Complexes first_tap = multiply(bw, load(predictors.alpha0, source));
    const Complexes second_tap = multiply(bw * bw, load(predictors.alpha1, source));
    Complexes before_last = load(low[-2], source);
    Complexes last = load(low[-1], source);
    for (int slot = 0; slot < count; ++slot) {
      const Complexes now = load(low[slot], source);
      const Complexes filtered =
          multiply_add(second_tap, before_last, multiply_add(first_tap, last, multiply(inside, now)));
      store(filtered, high[slot], patch.target + i);
      before_last = last;
      last = now;
    }
  }
}

}  // namespace sone::sbr::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::sbr {

HWY_EXPORT(filter_patch);

void generate_high_band(const dsp::QmfSlot* low, int count, const FrequencyTables& tables, const Predictors& predictors,
                        const ChirpFactors& chirp, dsp::QmfSlot* high) {
  dsp::QmfRow band_chirp{};
  for (int k = tables.kx; k < tables.k2; ++k) band_chirp[k] = chirp[tables.noise.band_of(k)];
  for (const Patch& patch : tables.patches()) {
    HWY_DYNAMIC_DISPATCH(filter_patch)(low, count, patch, predictors, band_chirp, high);
  }
}

}  // namespace sone::sbr
#endif
