#pragma once

#include "encoder/aac/baseline/element.h"

namespace sone::aac::baseline {

/// Scalefactors that leave noise near the thresholds, and that differ little from band to band (3GPP TS 26.403, 5.6.2.1
/// to 5.6.2.3).
Scalefactors tgpp_scalefactors(const Channel& channel, const BandLayout& layout);

}  // namespace sone::aac::baseline
