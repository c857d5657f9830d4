// Lays an AAC element out for encoder/search/envelope_rounding.h.
#pragma once

#include "encoder/aac/channel_coding.h"
#include "encoder/search/envelope_rounding.h"

namespace sone::aac {

/// Improves the magnitudes of `codings`, within their codebooks. `ms_used` is the element's.
void round_envelopes(const ElementSpectrum& spectrum, const std::array<ChannelTarget, 2>& targets,
                     const PerBand<bool>& ms_used, float line_hz, float log2_lambda, search::EnvelopeRounder& rounder,
                     std::array<ChannelCoding, 2>& codings);

}  // namespace sone::aac
