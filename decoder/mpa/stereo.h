// Layer III's joint stereo (ISO/IEC 11172-3, 2.4.3.4.9; ISO/IEC 13818-3, 2.4.3.2).
#pragma once

#include "codec/mpa/layer3_frame.h"

namespace sone::mpa {

/// Turns a granule's two spectra, in the bitstream's order and both 0 from `used_lines` on, into left and right.
void process_stereo(const Layer3Frame& frame, int gr, int used_lines, float* left, float* right);

}  // namespace sone::mpa
