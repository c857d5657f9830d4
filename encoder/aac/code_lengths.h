// The lengths of AAC's codewords, laid out for the search.
#pragma once

#include <algorithm>
#include <array>

#include "codec/aac/tables.h"
#include "encoder/search/step_trials.h"

namespace sone::aac {

inline constexpr int kFirstQuadCodebook = 1;
inline constexpr int kFirstPairCodebook = 5;
/// In the rows for pairs, this column follows the spectrum codebooks, and stands for the zero codebook.
inline constexpr int kZeroCodebookColumn = 7;

/// The search works on magnitudes, so a signed codebook's length is the mean over the signs, which hardly matter.
/// The escape sequences of codebook 11 are not included.
struct CodeLengths {
  std::array<search::LengthRow, search::kQuadBase * search::kQuadBase * search::kQuadBase * search::kQuadBase> quads;
  std::array<search::LengthRow, search::kPairBase * search::kPairBase> pairs;
  std::array<float, 2 * kMaxScalefactorDelta + 1> scalefactor_deltas;

  /// `delta` may be out of range; the nearest legal one then stands in.
  float delta_bits(int delta) const {
    return scalefactor_deltas[std::clamp(delta, -kMaxScalefactorDelta, kMaxScalefactorDelta) + kMaxScalefactorDelta];
  }
};

const CodeLengths& code_lengths();

}  // namespace sone::aac
