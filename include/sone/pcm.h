// Between the library's float PCM and 16-bit integers, whose full scale is 32768.
#pragma once

#include <cstdint>
#include <span>

#include "sone/result.h"

namespace sone {

// Both convert as many values as both spans have.

SONE_API void pcm_from_s16(std::span<const int16_t> from, std::span<float> to);
/// Rounds to the nearest integer and saturates, without dither. NaN gives 0.
SONE_API void pcm_to_s16(std::span<const float> from, std::span<int16_t> to);

}  // namespace sone
