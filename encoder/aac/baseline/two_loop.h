// The iteration loops of ISO/IEC 13818-7, C.7.
#pragma once

#include "encoder/aac/baseline/element.h"

namespace sone::aac::baseline {

/// The bits that a channel's perceptual entropy asks for (ISO/IEC 13818-7, C.1.4, step 15).
float wanted_bits(float entropy, bool is_short);

/// Scalefactors with which the channel takes at most `available_bits`, if any do.
Scalefactors two_loop_scalefactors(const Channel& channel, const BandLayout& layout, const StreamParameters& parameters,
                                   int available_bits);

}  // namespace sone::aac::baseline
