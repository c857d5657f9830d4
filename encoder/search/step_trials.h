// Quantising one band with several steps at once, a step to a vector lane. The kernels are in step_trials-inl.h.
#pragma once

#include <array>
#include <cstdint>

namespace sone::search {

inline constexpr int kTrials = 8;
using TrialValues = std::array<float, kTrials>;

/// The largest magnitude that Layer III and AAC can code.
inline constexpr int kMaxQuantised = 8191;

/// Codeword lengths of one pair or quadruple of magnitudes, signs included, in up to eight codebooks.
struct alignas(32) LengthRow {
  static constexpr int kCodebooks = 8;
  /// For values that a codebook cannot code.
  static constexpr float kImpossible = 1e6F;

  std::array<float, kCodebooks> bits;
};

/// Rows for pairs are indexed by first * kPairBase + second, each magnitude limited to kPairBase - 1.
inline constexpr int kPairBase = 17;
/// Rows for quadruples are indexed likewise, in this base.
inline constexpr int kQuadBase = 4;

struct BandTrials {
  static constexpr int kMaxLines = 1024;

  alignas(32) TrialValues distortion;  ///< Over lambda, so in bits.
  alignas(32) TrialValues largest;     ///< Of the quantised magnitudes.
  /// Each line's quantised magnitude in each trial.
  alignas(32) std::array<std::array<int32_t, kTrials>, kMaxLines> magnitudes;
};

}  // namespace sone::search
