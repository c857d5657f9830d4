#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace sone::dsp {

/// 2^(steps / 4), the scale of Layer III's and AAC's gains, held within the range of normal floats.
inline float quarter_power_of_two(int steps) {
  constexpr float kFractions[] = {1.0F, 1.18920712F, 1.41421356F, 1.68179283F};
  const int exponent = std::clamp(steps >> 2, -126, 126);
  return kFractions[steps & 3] * std::bit_cast<float>(static_cast<uint32_t>(exponent + 127) << 23);
}

}  // namespace sone::dsp
