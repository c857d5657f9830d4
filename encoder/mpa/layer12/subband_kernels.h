// The vector work of options.h and quantiser.h, with a subband in each lane. Those two headers declare the kernels that
// are used as they are: measure_source(), estimate_options(), choose_options() and measure_peaks().
#pragma once

#include <limits>

#include "encoder/mpa/layer12/options.h"

namespace sone::mpa::layer12 {

/// The distortion of an option that does not exist.
inline constexpr float kImpossible = std::numeric_limits<float>::infinity();

/// Twelve samples of each subband, with the scalefactor that their trials start from.
struct alignas(dsp::kVectorAlignment) TrialPart {
  Slot magnitudes[kPartSlots];
  Slot norm;  ///< As in Source, like the next.
  Slot weight;
  Slot scalefactor;  ///< The index of the smallest that clips nothing.
};

/// Where parts share a scalefactor, it is that of the loudest. So each of the three ways of sharing needs new trials
/// for one part only, though that is not the same part in all subbands.
enum TrialPartName {
  kFirstPart,
  kMiddlePart,
  kLastPart,
  kSofterOfEarly,  ///< Of the first two parts, with the other's scalefactor.
  kSofterOfLate,   ///< Likewise of the last two.
  kOutsideLouder,  ///< The part that the louder of those two pairs lacks, with that pair's scalefactor.
  kTrialParts
};
using TrialParts = std::array<TrialPart, kTrialParts>;

/// Layer I has only the first.
void gather_trial_parts(const Source& source, int parts, TrialParts& trial_parts);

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

/// Layer I has only `own[0]`.
struct Fits {
  Fit own[3];
  Fit early;  ///< Of the first two parts.
  Fit late;   ///< Of the last two.
  Fit all;
};

/// Quantises with each scalefactor that `trials` allows, and keeps those of the least error.
void fit_scalefactors(const QuantisedSource& quantised, const TrialParts& parts, const Trials& trials, Fits& fits);

/// Sets a row's bits and distortion, from the number of scalefactors that it sends and all parts' weighted error.
void price_option(const QuantisedSource& quantised, int scalefactors, const Slot& error, int row, Options& options);

/// The codes of a part's samples: sample * scale + middle, rounded, from 0 to 2 * middle.
void quantise_part(const Slot* slots, const Slot& middles, const Slot& scales, uint16_t (*samples)[kSubbands]);

}  // namespace sone::mpa::layer12
