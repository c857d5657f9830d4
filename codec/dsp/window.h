// The rising halves of the MDCT windows (ISO/IEC 13818-7, 15.3.2).
#pragma once

#include "codec/dsp/aligned.h"

namespace sone::dsp {

AlignedVector<float> sine_slope(int length);
/// Kaiser-Bessel derived.
AlignedVector<float> kbd_slope(int length, double alpha);

}  // namespace sone::dsp
