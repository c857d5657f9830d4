// The ways to code each subband, with their bits and distortion.
//
// A subband's distortion is (fixed_error + sum over parts of weight * error)^noise_exponent, where a part's error is
// its noise plus the price of the energy that it loses: see search/band_cost.h.
#pragma once

#include "codec/mpa/layer12_frame.h"

namespace sone::mpa::layer12 {

/// What one run of samples in the bitstream codes: a channel, or in intensity stereo both.
struct alignas(dsp::kVectorAlignment) Source {
  Slot samples[kMaxSlotsPerFrame];
  Slot norm[3];  ///< The root of the energy. By part, like the next.
  Slot weight[3];
  Slot fixed_error;
  Slot dropped;   ///< The distortion if the subband gets no bits.
  Slot channels;  ///< How many send scalefactors for it; 0 if it may not be coded.
};

/// What all sources of a stream share.
struct CostRule {
  Slot hole_price;
  float noise_exponent;
  int parts;
};

/// A table of allocations with its entries as lanes.
struct alignas(dsp::kVectorAlignment) AllocationLanes {
  AllocationLanes(const SubbandLayout& layout, float noise_exponent);

  const AllocationTable* table;
  Slot steps[16] = {};  ///< By allocation; 0 where there is no such value.
  Slot sample_bits[16] = {};
  Slot distortion_share[16] = {};  ///< steps^(-2 noise_exponent): what is left of the distortion of one step.
};

/// Row 0 drops the subband. An option that does not exist has infinite distortion.
struct alignas(dsp::kVectorAlignment) Options {
  static constexpr int kMaxRows = 1 + 3 * 7;

  int rows;
  Slot bits[kMaxRows];  ///< Without the allocation field.
  Slot distortion[kMaxRows];
  Slot allocation[kMaxRows];  ///< This and the next are only set by try_options().
  Slot scalefactor[kMaxRows][3];

  /// Sets the number of rows, and fills row 0.
  void begin(const Source& source, int row_count) {
    rows = row_count;
    bits[0] = allocation[0] = {};
    distortion[0] = source.dropped;
  }
};

/// Which options try_options() tries.
struct Trials {
  int fewer_steps;  ///< How many allocations below and above the likely one, 7 in all at most.
  int more_steps;
  int first_scalefactor;  ///< From the smallest scalefactor that clips nothing, as indices: higher is smaller.
  int last_scalefactor;
};

struct Choice {
  Slot row;
  Slot cost;  ///< distortion + lambda * bits
  int bits;
};

/// Completes a source of one channel from its samples. weights[part] are from SubbandWeights.
void measure_source(const Slot* weights, const CostRule& rule, Source& source);

/// A row for each allocation, from the noise that a uniform quantiser has on average.
void estimate_options(const Source& source, const CostRule& rule, const AllocationLanes& lanes, Options& options);

/// True bits and distortion around the `likely` allocations, for each number of scalefactors at their best.
void try_options(const Source& source, const CostRule& rule, const AllocationLanes& lanes, const Slot& likely,
                 const Trials& trials, Options& options);

/// The option of least cost in each subband.
void choose_options(const Options& options, float lambda, Choice& choice);

}  // namespace sone::mpa::layer12
