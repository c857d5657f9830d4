#include "encoder/sbr/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/sbr/kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::sbr::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

void square_slots(const dsp::QmfSlot* slots, int slots_per_row, std::span<dsp::QmfRow> energies) {
  for (dsp::QmfRow& row : energies) {
    for (int k = 0; k < dsp::kQmfBands; k += kLanes) {
      store((squared_magnitude(load(slots[0], k)) + squared_magnitude(load(slots[slots_per_row - 1], k))) * splat(0.5F),
            &row[k]);
    }
    slots += slots_per_row;
  }
}

void average_rows(const SlotEnergies& energies, int first, int end, dsp::QmfRow& mean) {
  const Floats scale = splat(1 / static_cast<float>(end - first));
  for (int k = 0; k < dsp::kQmfBands; k += kLanes) {
    Floats total = splat(0.0F);
    for (int slot = first; slot < end; ++slot) total += load(&energies[slot][k]);
    store(total * scale, &mean[k]);
  }
}

void take_logarithms(const BandFloats& values, int count, BandFloats& logarithms) {
  for (int band = 0; band < count; band += kLanes) store(fast_log2(load(&values[band])), &logarithms[band]);
}

/// Sums grow span by span: differences of running sums would lose a quiet span after a loud one.
void add_span_costs(const Courses& courses, SpanCosts& costs) {
  for (int band = 0; band < courses.bands; band += kLanes) {
    const auto inside = hn::FirstN(FloatTag(), courses.bands - band);
    const Floats weight = load(&courses.weight[band]);
    Floats original[kHorizon];
    Floats patch[kHorizon];
    Floats ratio[kHorizon];
    for (int slot = 0; slot < courses.time_slots; ++slot) {
      original[slot] = hn::IfThenElse(inside, load(&courses.original[slot][band]), splat(1.0F));
      patch[slot] = hn::IfThenElse(inside, load(&courses.patch[slot][band]), splat(1.0F));
      ratio[slot] = fast_log2(original[slot] / patch[slot]);
    }
    for (int first = 0; first < courses.time_slots; ++first) {
      Floats original_sum = original[first];
      Floats patch_sum = patch[first];
      Floats offsets = splat(0.0F);  // from the first slot's ratio
      Floats squares = splat(0.0F);
      for (int slot = first + 1; slot < courses.time_slots; ++slot) {
        const Floats offset = ratio[slot] - ratio[first];
        original_sum += original[slot];
        patch_sum += patch[slot];
        offsets += offset;
        squares = hn::MulAdd(offset, offset, squares);
        const Floats gain = fast_log2(original_sum / patch_sum) - ratio[first];
        const Floats length = splat(static_cast<float>(slot + 1 - first));
        costs[first][slot + 1] += sum(weight * hn::MulAdd(gain, hn::MulSub(length, gain, offsets + offsets), squares));
      }
    }
  }
}

}  // namespace sone::sbr::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::sbr {

HWY_EXPORT(square_slots);
HWY_EXPORT(average_rows);
HWY_EXPORT(take_logarithms);
HWY_EXPORT(add_span_costs);

void measure_slots(const dsp::QmfSlot* slots, SlotEnergies& energies, int time_slots, int slots_per_time_slot) {
  HWY_DYNAMIC_DISPATCH(square_slots)(slots, slots_per_time_slot, std::span(energies).first(time_slots));
}

dsp::QmfRow mean_energy(const SlotEnergies& energies, int first, int end) {
  dsp::QmfRow mean{};
  HWY_DYNAMIC_DISPATCH(average_rows)(energies, first, end, mean);
  return mean;
}

BandFloats log2_of(const BandFloats& values, int count) {
  BandFloats logarithms{};
  HWY_DYNAMIC_DISPATCH(take_logarithms)(values, count, logarithms);
  return logarithms;
}

void measure_spans(const Courses& courses, SpanCosts& costs) {
  costs = {};
  HWY_DYNAMIC_DISPATCH(add_span_costs)(courses, costs);
}

}  // namespace sone::sbr
#endif
