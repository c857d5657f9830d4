// Error concealment for the core, after 3GPP TS 26.402.
#pragma once

#include <cstdint>
#include <span>

#include "codec/aac/filterbank.h"

namespace sone::aac {

/// Stands in for one channel's lost frames by repeating its last spectrum with random signs, ever softer, and fades the
/// good frames back in.
class Concealment {
 public:
  /// Lost frames until silence, and so the most good frames that fading in takes.
  static constexpr int kFadeFrames = 6;

  /// Turns the last frame's window and spectrum into those of a lost one.
  void conceal(uint64_t seed, Window& window, std::span<float> spectrum);
  /// Likewise if the next frame is known: each band gets the geometric mean of its energies on the two sides. A gap
  /// that has begun to fade goes on fading.
  void interpolate(uint64_t seed, const Bands& bands, Window next_window, const float* next_spectrum, Window& window,
                   std::span<float> spectrum);
  /// For each good frame.
  void fade_in(std::span<float> spectrum);

 private:
  int fade_steps_ = 0;
};

}  // namespace sone::aac
