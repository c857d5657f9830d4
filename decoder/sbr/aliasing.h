// Low-power SBR (ISO/IEC 14496-3, 4.6.18.8). In a real-valued bank, the alias of a tone near a band's edge is cancelled
// by the next band only while the two have the same gain.
#pragma once

#include "codec/sbr/prediction.h"
#include "decoder/sbr/gains.h"

namespace sone::sbr {

/// For each band, from 0 to 1, how much a tone links it to the band below.
HighRow aliasing_degrees(const Predictors& predictors, const FrequencyTables& tables);

/// Evens out the power gains of linked bands, keeping their energy.
void reduce_aliasing(const HighRow& degrees, const MappedEnvelope& envelope, int bands, HighRow& power_gains);

/// Gives the neighbours of added sinusoids what cancels their aliases. `sine_index` is that of the first slot.
void cancel_sine_aliases(const HighRow& amplitudes, const FrequencyTables& tables, int sine_index,
                         std::span<dsp::QmfSlot> slots);

}  // namespace sone::sbr
