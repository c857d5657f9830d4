#include "encoder/mpa/layer12/noise_shaping.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer12/noise_shaping_kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer12::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

void round_part(const PartRounding& rounding, const ShapingFilters& filters, float energy_memory, ShapingMemory& memory,
                Slot* slots) {
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    const Floats step = load(&rounding.step[sb]);
    const Floats per_step = splat(1.0F) / hn::Max(step, splat(1e-20F));
    const Floats most = load(&rounding.most[sb]);
    Floats gained = load(&memory.energy_gained[sb]);
    Floats errors[kShapingOrder];
    for (int tap = 0; tap < kShapingOrder; ++tap) errors[tap] = load(&memory.errors[tap][sb]);

    for (int s = 0; s < kPartSlots; ++s) {
      const Floats sample = load(&slots[s][sb]);
      Floats wanted = sample;
      for (int tap = kShapingOrder - 1; tap >= 0; --tap) {
        wanted = hn::MulAdd(load(&filters.taps[tap][sb]), errors[tap], wanted);
        if (tap > 0) errors[tap] = errors[tap - 1];
      }
      const Floats without = hn::NegMulAdd(sample, sample, gained * splat(energy_memory));
      const auto cost = [&](Floats level) HWY_ATTR {
        const Floats energy = hn::MulAdd(level, level, without);
        return hn::MulAdd(energy * load(&rounding.energy_price[sb]), energy, (level - wanted) * (level - wanted));
      };
      const Floats below = hn::Floor(hn::Clamp(wanted * per_step, hn::Neg(most), most - splat(1.0F))) * step;
      const Floats level = hn::IfThenElse(cost(below + step) < cost(below), below + step, below);
      store(level, &slots[s][sb]);
      errors[0] = hn::Clamp(level - wanted, hn::Neg(step), step);  // or a clipped sample could make the filter run away
      gained = hn::IfThenElseZero(step > splat(0.0F), hn::MulAdd(level, level, without));
    }
    store(gained, &memory.energy_gained[sb]);
    for (int tap = 0; tap < kShapingOrder; ++tap) store(errors[tap], &memory.errors[tap][sb]);
  }
}

}  // namespace sone::mpa::layer12::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa::layer12 {

HWY_EXPORT(round_part);

void round_part(const PartRounding& rounding, const ShapingFilters& filters, float energy_memory, ShapingMemory& memory,
                Slot* slots) {
  HWY_DYNAMIC_DISPATCH(round_part)(rounding, filters, energy_memory, memory, slots);
}

}  // namespace sone::mpa::layer12
#endif
