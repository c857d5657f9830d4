// Energies and correlations of two signals in the hybrid bands, over blocks of a few slots.
#pragma once

#include "codec/ps/hybrid.h"

namespace sone::ps {

inline constexpr int kBlocksPerFrame = 4;
inline constexpr int kBlockSlots = kMaxSlots / kBlocksPerFrame;
/// The hybrid bands of kLayout20, and room to finish a vector.
inline constexpr int kHybridBands = 72;

struct Moments {
  HybridRow first{};   ///< The sum of |a|^2,
  HybridRow second{};  ///< of |b|^2,
  HybridSlot cross;    ///< and of a conj b.
};

/// Over kBlockSlots slots.
void measure_moments(const HybridSlot* a, const HybridSlot* b, Moments& moments);

}  // namespace sone::ps
