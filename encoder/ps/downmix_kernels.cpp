#include "encoder/ps/downmix_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/ps/downmix_kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::ps::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

/// Added to energies so that in silence the downmix is the plain mean of the channels.
constexpr float kTinyEnergy = 1;

struct Sums {
  Floats energy;
  Complexes cross;
};

/// Over as many blocks to either side of the start of `next` as there are weights.
HWY_INLINE Sums sum_around(const Moments* next, std::initializer_list<float> weights, int k) {
  Sums sums = {splat(kTinyEnergy), {splat(kTinyEnergy / 2), splat(0.0F)}};
  const Moments* last = next - 1;
  for (const float weight : weights) {
    for (const Moments* block : {last--, next++}) {
      sums.energy = hn::MulAdd(splat(weight), load(&block->first[k]) + load(&block->second[k]), sums.energy);
      sums.cross = multiply_add(splat(weight), load(block->cross, k), sums.cross);
    }
  }
  return sums;
}

HWY_INLINE Complexes turn_at(const Moments* next, const Tuning& tuning, int k) {
  constexpr float kTiebreak = 1e-6F;
  const Sums sums = sum_around(next, {1, 0.75F, 0.5F, 0.25F}, k);
  Complexes direction = multiply(splat(2.0F) / sums.energy, sums.cross);
  direction.re += splat(tuning.ps_plain_sum_bias);
  return multiply(splat(1.0F) / (hn::Sqrt(squared_magnitude(direction)) + splat(kTiebreak)), direction);
}

}  // namespace

void mix_block(const HybridSlot* left, const HybridSlot* right, const Moments* next, const Tuning& tuning,
               Downmixer::Weights& weights, HybridSlot* mono) {
  for (int k = 0; k < kHybridBands; k += kLanes) {
    const Complexes turn = turn_at(next, tuning, k);
    const Sums near = sum_around(next, {1, tuning.ps_gain_spread}, k);
    const Floats half_energy = near.energy * splat(0.5F);
    const Floats summed = near.energy + splat(2.0F) * hn::MulAdd(near.cross.re, turn.re, near.cross.im * turn.im);
    const Floats gain =
        hn::Sqrt(half_energy / hn::Max(summed, half_energy / splat(kMostDownmixGain * kMostDownmixGain)));
    const Complexes turned = multiply(gain, turn);

    Floats of_left = load(&weights.left[k]);
    Complexes of_right = load(weights.right, k);
    const Floats left_step = gain - of_left;
    const Complexes right_step = {turned.re - of_right.re, turned.im - of_right.im};
    const Floats per_slot = splat(1.0F / kBlockSlots);
    for (int slot = 0; slot < kBlockSlots; ++slot) {
      of_left = hn::MulAdd(per_slot, left_step, of_left);
      of_right = multiply_add(per_slot, right_step, of_right);
      store(multiply_add(of_left, load(left[slot], k), multiply(of_right, load(right[slot], k))), mono[slot], k);
    }
    store(gain, &weights.left[k]);
    store(turned, weights.right, k);
  }
}

}  // namespace sone::ps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::ps {

HWY_EXPORT(mix_block);

void mix_block(const HybridSlot* left, const HybridSlot* right, const Moments* next, const Tuning& tuning,
               Downmixer::Weights& weights, HybridSlot* mono) {
  HWY_DYNAMIC_DISPATCH(mix_block)(left, right, next, tuning, weights, mono);
}

}  // namespace sone::ps
#endif
