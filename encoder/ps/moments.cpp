#include "encoder/ps/moments.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/ps/moments.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::ps::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

void sum_moments(const HybridSlot* a, const HybridSlot* b, Moments& moments) {
  for (int k = 0; k < kHybridBands; k += kLanes) {
    Floats first = splat(0.0F);
    Floats second = first;
    Complexes cross = {first, first};
    for (int slot = 0; slot < kBlockSlots; ++slot) {
      const Complexes x = load(a[slot], k);
      const Complexes y = load(b[slot], k);
      first += squared_magnitude(x);
      second += squared_magnitude(y);
      cross = multiply_add(x, {y.re, hn::Neg(y.im)}, cross);
    }
    store(first, &moments.first[k]);
    store(second, &moments.second[k]);
    store(cross, moments.cross, k);
  }
}

}  // namespace sone::ps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::ps {

HWY_EXPORT(sum_moments);

void measure_moments(const HybridSlot* a, const HybridSlot* b, Moments& moments) {
  HWY_DYNAMIC_DISPATCH(sum_moments)(a, b, moments);
}

}  // namespace sone::ps
#endif
