#include "encoder/mpa/layer12/noise_shaping.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer12/noise_shaping_kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer12::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// Each sample waits for the one before, so the subbands are the inner loop: theirs can overlap.
void round_part(const PartRounding& rounding, const ShapingFilters& filters, float energy_memory, ShapingMemory& memory,
                Slot* slots) {
  alignas(dsp::kVectorAlignment) Slot per_steps;
  for (int sb = 0; sb < kSubbands; sb += kLanes)
    store(splat(1.0F) / hn::Max(load(&rounding.step[sb]), splat(1e-20F)), &per_steps[sb]);
  for (int s = 0; s < kPartSlots; ++s) {
#pragma GCC unroll 8
    for (int sb = 0; sb < kSubbands; sb += kLanes) {
      const Floats step = load(&rounding.step[sb]);
      const Floats most = load(&rounding.most[sb]);
      const Floats sample = load(&slots[s][sb]);
      Floats wanted = sample;
      for (int tap = kShapingOrder - 1; tap >= 0 && sb < kShapedSubbands; --tap) {
        wanted = hn::MulAdd(load(&filters.taps[tap][sb]), load(&memory.errors[tap][sb]), wanted);
        if (tap > 0) store(load(&memory.errors[tap - 1][sb]), &memory.errors[tap][sb]);
      }
      const Floats without = hn::NegMulAdd(sample, sample, load(&memory.energy_gained[sb]) * splat(energy_memory));
      const auto cost = [&](Floats level) HWY_ATTR {
        const Floats energy = hn::MulAdd(level, level, without);
        return hn::MulAdd(energy * load(&rounding.energy_price[sb]), energy, (level - wanted) * (level - wanted));
      };
      const Floats below =
          hn::Floor(hn::Clamp(wanted * load(&per_steps[sb]), hn::Neg(most), most - splat(1.0F))) * step;
      const Floats level = hn::IfThenElse(cost(below + step) < cost(below), below + step, below);
      store(level, &slots[s][sb]);
      store(hn::IfThenElseZero(step > splat(0.0F), hn::MulAdd(level, level, without)), &memory.energy_gained[sb]);
      // Unlimited, the error of a clipped sample could make the filter run away.
      if (sb < kShapedSubbands) store(hn::Clamp(level - wanted, hn::Neg(step), step), &memory.errors[0][sb]);
    }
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
