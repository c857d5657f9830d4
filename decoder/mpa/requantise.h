// From quantised values to subband samples or spectral lines, with full scale at 1.
#pragma once

#include "codec/mpa/layer12_frame.h"
#include "codec/mpa/layer3_bands.h"

namespace sone::mpa {

/// Fills the frame's 12 or 36 slots for one channel (ISO/IEC 11172-3, 2.4.3.2.1 and 2.4.3.3.4).
void requantise(const Layer12Frame& frame, int ch, Slot* slots);

/// Fills 576 lines in the bitstream's order (ISO/IEC 11172-3, 2.4.3.4.7). Returns a line from which on they are 0 in
/// either order.
int requantise(const BandLayout& layout, const GranuleInfo& info, const GranuleData& data, float* spectrum);

}  // namespace sone::mpa
