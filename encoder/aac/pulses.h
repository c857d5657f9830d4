#pragma once

#include "encoder/aac/channel_coding.h"

namespace sone::aac {

/// Takes lone peaks of a long window out of `coding` and into pulse data, where the smaller codebooks that then do
/// save more than the pulses take (ISO/IEC 13818-7, 9.3 and C.8.2). The decoded values stay the same.
PulseData extract_pulses(const BandLayout& layout, ChannelCoding& coding);

}  // namespace sone::aac
