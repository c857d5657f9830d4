// The vector work of options.h and quantizer.h, with a subband in each lane. Those two headers declare the kernels that
// are used as they are: measure_source(), estimate_options(), choose_options() and measure_peaks().
#pragma once

#include <limits>

#include "encoder/mpa/layer12/options.h"

namespace sone::mpa::layer12 {

/// The distortion of an option that does not exist.
inline constexpr float kImpossible = std::numeric_limits<float>::infinity();

/// For each part, the index of the smallest scalefactor that clips nothing.
void find_unclipped_scalefactors(const Source& source, int parts, Slot* indices);

/// A source with one quantiser in each subband.
struct QuantisedSource {
  const Source& source;
  const CostRule& rule;
  Slot steps;        ///< How many levels the quantiser has; 0 where there is nothing to try.
  Slot sample_bits;  ///< Of all the subband's samples.
};

/// One scalefactor for some parts, and their weighted error with it. Unspecified where `steps` is 0.
struct alignas(dsp::kVectorAlignment) Fit {
  Slot scalefactor;
  Slot error;
};

/// Quantises the parts `first` to `last` with each scalefactor that `trials` allows, and keeps that of the least error.
/// `unclipped` is from find_unclipped_scalefactors().
void fit_scalefactor(const QuantisedSource& quantised, const Slot* unclipped, const Trials& trials, int first, int last,
                     Fit& fit);

/// Sets a row's bits and distortion, from the number of scalefactors that it sends and all parts' weighted error.
void price_option(const QuantisedSource& quantised, int scalefactors, const Slot& error, int row, Options& options);

/// The codes of a part's samples: sample * scale + middle, rounded, from 0 to 2 * middle.
void quantize_part(const Slot* slots, const Slot& middles, const Slot& scales, uint16_t (*samples)[kSubbands]);

}  // namespace sone::mpa::layer12
