// The SBR encoder's inner loops.
#pragma once

#include <array>

#include "codec/dsp/qmf.h"
#include "codec/sbr/grid.h"
#include "encoder/sbr/setup.h"

namespace sone::sbr {

/// The mean |X|^2 of each time slot and QMF band.
using SlotEnergies = std::array<dsp::QmfRow, kHorizon>;

/// Of the first `time_slots`, each of which is one QMF slot or two.
void measure_slots(const dsp::QmfSlot* slots, SlotEnergies& energies, int time_slots = kHorizon,
                   int slots_per_time_slot = kSlotsPerTimeSlot);

/// The mean over the time slots from `first` up to `end`.
dsp::QmfRow mean_energy(const SlotEnergies& energies, int first, int end);

/// log2 of the first `count` values, which are positive, and of a few more.
BandFloats log2_of(const BandFloats& values, int count);

/// How the energy of some bands runs in time, in the original and in the patch. All energies are positive.
struct Courses {
  int bands = 0;
  int time_slots = kHorizon;
  BandFloats weight{};  ///< Zero above `bands`.
  std::array<BandFloats, kHorizon> original{};
  std::array<BandFloats, kHorizon> patch{};
};

/// By first and end time slot.
using SpanCosts = std::array<std::array<float, kHorizon + 1>, kHorizon>;

/// For every span: the weighted sum of log2(original / (g patch))^2 over its slots and the bands, where each band's
/// gain g gives the patch the original's energy, as the decoder's does in an envelope.
void measure_spans(const Courses& courses, SpanCosts& costs);

}  // namespace sone::sbr
