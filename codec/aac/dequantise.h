// Inverse quantisation and scalefactors (ISO/IEC 13818-7, clauses 10 and 11).
#pragma once

#include <cstdint>
#include <span>

#include "codec/aac/frame.h"
#include "codec/dsp/quarter_power.h"

namespace sone::aac {

using dsp::quarter_power_of_two;

/// ISO/IEC 13818-7, 11.3.3
inline float scalefactor_gain(int scalefactor) { return quarter_power_of_two(scalefactor - kScalefactorOffset); }

/// i^(4/3), for i up to kMaxQuantised and all that pulses can add to it (ISO/IEC 13818-7, 10.3).
std::span<const float> power_4_3_table();

/// Writes a frame of lines, pulses included. Bands without spectral data are zero.
void dequantise(const ChannelStream& stream, const StreamParameters& parameters, float* spectrum);

}  // namespace sone::aac
