// The 32-band polyphase filterbank of all three layers (ISO/IEC 11172-3, Figures A.2 and C.4).
//
// A time slot is one sample of each subband, and stands for 32 PCM samples. Subband samples have the PCM's scale.
#pragma once

#include <array>
#include <span>

#include "codec/dsp/aligned.h"
#include "codec/mpa/header.h"

namespace sone::mpa {

using Slot = std::array<float, kSubbands>;

/// Analysis and synthesis together delay the signal by this much.
inline constexpr int kPolyphaseDelaySamples = 481;
/// How far analysis reaches back before a slot's own 32 samples.
inline constexpr int kAnalysisHistorySamples = 480;
inline constexpr int kMaxSlotsPerFrame = 36;

/// Fills eight or more slots. Slot t is made from pcm[32 t - kAnalysisHistorySamples] to pcm[32 t + 31].
void analyse(const float* pcm, std::span<Slot> slots);

class PolyphaseSynthesis {
 public:
  /// Takes 12, 18 or 36 slots, and writes 32 samples for each.
  void synthesise(std::span<const Slot> slots, float* pcm);

  /// The window reaches this many slots back.
  static constexpr int kHistorySlots = 15;

 private:
  alignas(dsp::kVectorAlignment) float v_[kHistorySlots + kMaxSlotsPerFrame][2 * kSubbands] = {};  // oldest first
};

}  // namespace sone::mpa
