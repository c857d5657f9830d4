// The standards' own search for quantiser steps, as a baseline (ISO/IEC 11172-3, C.1.5.4; ISO/IEC 13818-7, C.7).
//
// The inner loop raises a step that all bands share until the bits fit. The outer loop amplifies each band whose
// distortion is above what the model allows, and calls the inner loop again.
#pragma once

#include <bitset>
#include <cstdint>
#include <span>

#include "encoder/search/step_trials.h"

namespace sone::search {

using BandSet = std::bitset<kMaxBands>;

/// What the loops leave to a format: its scalefactors and its bitstream. Steps are as in BandEstimates::step.
class LoopFormat {
 public:
  virtual ~LoopFormat() = default;

  /// How far the present scalefactors put a band's step below the common one.
  virtual int amplification(int band) const = 0;
  /// Saves the present scalefactors with these values as the result, and returns the bits that it all takes.
  virtual int save(int common_step, std::span<const int32_t> magnitudes) = 0;
  /// Amplifies the bands that have too much distortion, of which there are some. False ends the search with what was
  /// saved last.
  virtual bool amplify(const BandSet& distorted) = 0;
};

struct LoopInput {
  std::span<const float> lines;
  std::span<const int> edges;   ///< Of the bands, from 0 to the number of lines.
  std::span<const float> xmin;  ///< The distortion that each band may have, as a mean square.
  int available_bits;
  int least_step;  ///< The range of the common step.
  int most_step;
};

/// Returns the bits of the result that `format` has saved. They are more than the available ones if no step fits.
int two_loop_search(const LoopInput& input, LoopFormat& format);

}  // namespace sone::search
