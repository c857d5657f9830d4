// Inverse quantisation and scalefactors (ISO/IEC 13818-7, clauses 10 and 11).
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

#include "codec/aac/frame.h"

namespace sone::aac {

/// 2^(steps / 4), held within the range of normal floats.
inline float quarter_power_of_two(int steps) {
  constexpr float kFractions[] = {1.0F, 1.18920712F, 1.41421356F, 1.68179283F};
  const int exponent = std::clamp(steps >> 2, -126, 126);
  return kFractions[steps & 3] * std::bit_cast<float>(static_cast<uint32_t>(exponent + 127) << 23);
}

/// 11.3.3
inline float scalefactor_gain(int scalefactor) { return quarter_power_of_two(scalefactor - kScalefactorOffset); }

/// i^(4/3), for i up to kMaxQuantised and all that pulses can add to it (10.3).
std::span<const float> power_4_3_table();

/// Writes a frame of lines, pulses included. Bands without spectral data are zero.
void dequantise(const ChannelStream& stream, const StreamParameters& parameters, float* spectrum);

}  // namespace sone::aac
