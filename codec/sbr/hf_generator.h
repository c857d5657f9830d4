// Copies low QMF bands upwards and whitens them (ISO/IEC 14496-3, 4.6.18.6).
#pragma once

#include "codec/dsp/qmf.h"
#include "codec/sbr/frequency_tables.h"
#include "codec/sbr/prediction.h"

namespace sone::sbr {

/// Writes the patches' bands of `count` slots of `high`, and zeros in up to seven bands above the last patch. It reads
/// the same slots of `low` and the kPredictorOrder before them.
void generate_high_band(const dsp::QmfSlot* low, int count, const FrequencyTables& tables, const Predictors& predictors,
                        const ChirpFactors& chirp, dsp::QmfSlot* high);

}  // namespace sone::sbr
