// Perceptual noise substitution (ISO/IEC 14496-3, 4.6.13), and the random numbers for it and for concealment.
#pragma once

#include <cstdint>

#include "codec/aac/frame.h"

namespace sone::aac {

/// A linear congruential generator. Its seeds are hashed, so that neighbouring ones give unrelated sequences.
class Random {
 public:
  explicit Random(uint64_t seed) {
    for (int round = 0; round < 2; ++round) seed = (seed ^ seed >> 31) * 0x9E3779B97F4A7C15U + 1;
    state_ = static_cast<uint32_t>(seed >> 32);
  }

  /// Uniform over the range of int32_t.
  float next() {
    state_ = state_ * 1664525U + 1013904223U;
    return static_cast<float>(static_cast<int32_t>(state_));
  }

 private:
  uint32_t state_;
};

/// Fills the noise bands of a channel. The noise depends on nothing but `seed` and the place of the band.
void substitute_noise(const ChannelStream& stream, const Bands& bands, uint64_t seed, float* spectrum);
/// The same for the right channel of a pair: where ms_used is set, it takes the noise that `left_seed` gave.
void substitute_right_noise(const ChannelElement& pair, const Bands& bands, uint64_t left_seed, uint64_t seed,
                            float* spectrum);

}  // namespace sone::aac
