#include "decoder/sbr/aliasing.h"

#include <algorithm>

namespace sone::sbr {
namespace {

constexpr int kLargestGroup = 4;
constexpr int kMaxCancelledSines = 16;
/// The part of a sinusoid's amplitude that each neighbouring band gets.
constexpr float kSineLeakage = 0.00815F;

/// The sign of a band's reflection coefficient tells which of its edges a tone is near.
dsp::QmfRow source_degrees(dsp::QmfRow reflection, int k0) {
  reflection[0] = 0;
  dsp::QmfRow degrees{};
  for (int k = 2; k < k0; ++k) {
    const float sign = k % 2 == 1 ? 1 : -1;
    if (sign * reflection[k] <= 0) continue;
    const bool shared = sign * reflection[k - 1] > 0;
    if (shared) degrees[k] = 1;
    if (sign * reflection[k - 2] < 0) degrees[shared ? k - 1 : k] = 1 - reflection[k - 1] * reflection[k - 1];
  }
  return degrees;
}

void equalise_group(int first, int end, const HighRow& degrees, const HighRow& present, HighRow& gains) {
  float wanted = 0;
  float unscaled = kTinyEnergy;
  for (int m = first; m < end; ++m) {
    wanted += gains[m] * present[m];
    unscaled += present[m];
  }
  float delivered = kTinyEnergy;
  for (int m = first; m < end; ++m) {
    const float weight = std::max(degrees[m], m + 1 < kMaxBands ? degrees[m + 1] : 0);
    gains[m] = weight * (wanted / unscaled) + (1 - weight) * gains[m];
    delivered += gains[m] * present[m];
  }
  for (int m = first; m < end; ++m) gains[m] *= wanted / delivered;
}

}  // namespace

HighRow aliasing_degrees(const Predictors& predictors, const FrequencyTables& tables) {
  const dsp::QmfRow sources = source_degrees(predictors.reflection, tables.k0);
  HighRow degrees{};
  for (const Patch& patch : tables.patches()) {
    for (int i = 1; i < patch.width; ++i) degrees[patch.target - tables.kx + i] = sources[patch.source + i];
  }
  return degrees;
}

void reduce_aliasing(const HighRow& degrees, const MappedEnvelope& envelope, int bands, HighRow& power_gains) {
  const auto linked_upwards = [&](int m) { return m + 1 < bands && degrees[m + 1] != 0 && envelope.near_sine[m] == 0; };
  for (int first = 0; first < bands; ++first) {
    if (!linked_upwards(first)) continue;
    int last = first + 1;
    while (last < first + kLargestGroup - 1 && linked_upwards(last)) ++last;
    const bool keeps_last = last == bands - 1 || envelope.near_sine[last] == 0;
    equalise_group(first, keeps_last ? last + 1 : last, degrees, envelope.present, power_gains);
    first = last;
  }
}

void cancel_sine_aliases(const HighRow& amplitudes, const FrequencyTables& tables, int sine_index,
                         std::span<dsp::QmfSlot> slots) {
  for (int k = tables.kx, sines = 0; k < tables.k2 && sines < kMaxCancelledSines; ++k) {
    if (amplitudes[k - tables.kx] == 0) continue;
    ++sines;
    const float leak = kSineLeakage * amplitudes[k - tables.kx] * (k % 2 == 0 ? 1.0F : -1.0F);
    for (size_t slot = 1 - sine_index % 2; slot < slots.size(); slot += 2) {  // where the phase is imaginary
      const float term = (sine_index + slot) % 4 == 1 ? leak : -leak;
      slots[slot].re[k - 1] -= term;
      slots[slot].re[k + 1] += term;
    }
  }
}

}  // namespace sone::sbr
