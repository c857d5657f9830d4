// M/S and intensity stereo (ISO/IEC 13818-7, 12.1 and 12.2), from the transmitted spectra to left and right.
#pragma once

#include "codec/aac/frame.h"

namespace sone::aac {

void decode_mid_side(const ChannelElement& pair, const Bands& bands, float* left, float* right);
void decode_intensity(const ChannelElement& pair, const Bands& bands, const float* left, float* right);

}  // namespace sone::aac
