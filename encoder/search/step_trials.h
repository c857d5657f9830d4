// Quantising one band with several steps at once, a step to a vector lane.
#pragma once

#include <array>
#include <cstdint>

#include "encoder/search/band_cost.h"

namespace sone::search {

inline constexpr int kTrials = 8;
using TrialValues = std::array<float, kTrials>;

/// For loops over trials or codebooks. std::min() returns a reference, which can keep a loop from being vectorised.
constexpr float lower(float a, float b) { return a < b ? a : b; }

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

inline constexpr int kMaxLines = 1024;
using LineValues = std::array<float, kMaxLines + kLinePadding>;

/// A channel's lines, band after band, in the forms that the trials read.
struct LineForms {
  alignas(32) LineValues magnitude;
  alignas(32) LineValues companded;   ///< magnitude^(3/4)
  alignas(32) LineValues reciprocal;  ///< Of `companded`; finite.
};

/// Fills `forms` for `count` lines, in whole vectors.
void prepare_lines(const float* lines, int count, LineForms& forms);

/// One band and all that prices it.
struct BandView {
  const LineForms& lines;
  const BandTerms& terms;
  const BandEstimates& estimates;
  int index;
  int first_line;
  int line_count;
};

/// Each of a band's lines in each trial.
using TrialMagnitudes = std::array<std::array<int32_t, kTrials>, kMaxLines>;

struct alignas(32) BandTrials {
  TrialValues distortion;     ///< Over lambda, so in bits.
  TrialValues error;          ///< fixed_noise + N + hole_price * hole, as in band_cost.h.
  TrialValues energy_gained;  ///< The decoded energy less the original's.
  TrialValues largest;        ///< Of the quantised magnitudes.
};

/// Element s, for s from -kStepRange to kStepRange, is 2^(-3s/16): what companded lines are multiplied by before
/// rounding, for a step as in BandEstimates::step.
inline constexpr int kStepRange = 320;
const float* companded_gains();

/// Quantises a band with each of kTrials steps, given as their companded_gains(), and prices the results.
void try_steps(const BandView& band, const float* gains, const Tuning& tuning, TrialMagnitudes& magnitudes,
               BandTrials& trials);

}  // namespace sone::search
