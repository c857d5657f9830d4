#include "decoder/sbr/high_band.h"

#include "codec/sbr/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/sbr/high_band.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::sbr::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

void sum_energy(std::span<const dsp::QmfSlot> slots, int kx, int bands, float scale, HighRow& energy) {
  for (int m = 0; m < bands; m += kLanes) {
    Floats total = splat(0.0F);
    for (const dsp::QmfSlot& slot : slots) total += squared_magnitude(load(slot, kx + m));
    store(total * splat(scale), &energy[m]);
  }
}

void assemble(const Levels& levels, int kx, int bands, Oscillators start, std::span<dsp::QmfSlot> slots) {
  static constexpr float kCosines[4] = {1, 0, -1, 0};
  static constexpr float kSines[4] = {0, 1, 0, -1};
  for (int m = 0; m < bands; m += kLanes) {
    const Floats gain = load(&levels.gain[m]);
    const Floats noise = load(&levels.noise[m]);
    const Floats sine = load(&levels.sine[m]);
    const Floats signed_sine = kx % 2 == 0 ? hn::OddEven(hn::Neg(sine), sine) : hn::OddEven(sine, hn::Neg(sine));
    unsigned noise_index = start.noise_index + 1;
    unsigned sine_index = start.sine_index;
    for (dsp::QmfSlot& slot : slots) {
      const unsigned entry = noise_index % kNoisePeriod + m;
      Complexes y = {sine * splat(kCosines[sine_index % 4]), signed_sine * splat(kSines[sine_index % 4])};
      y = multiply_add(noise, {load(&kNoiseRe[entry]), load(&kNoiseIm[entry])}, y);
      store(multiply_add(gain, load(slot, kx + m), y), slot, kx + m);
      noise_index += bands;
      ++sine_index;
    }
  }
}

}  // namespace sone::sbr::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::sbr {

HWY_EXPORT(sum_energy);
HWY_EXPORT(assemble);

HighRow measure_energy(std::span<const dsp::QmfSlot> slots, const FrequencyTables& tables, float scale) {
  HighRow energy{};
  HWY_DYNAMIC_DISPATCH(sum_energy)(slots, tables.kx, tables.width(), scale / static_cast<float>(slots.size()), energy);
  return energy;
}

void apply_levels(const Levels& levels, const FrequencyTables& tables, Oscillators& oscillators,
                  std::span<dsp::QmfSlot> slots) {
  HWY_DYNAMIC_DISPATCH(assemble)(levels, tables.kx, tables.width(), oscillators, slots);
  oscillators.advance(std::ssize(slots), tables.width());
}

void Oscillators::advance(int64_t slots, int bands) {
  const auto count = static_cast<uint64_t>(slots);  // both periods divide 2^64
  noise_index = static_cast<int>((noise_index + count * bands) % kNoisePeriod);
  sine_index = static_cast<int>((sine_index + count) % 4);
}

}  // namespace sone::sbr
#endif
