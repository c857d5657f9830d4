#include "encoder/mpa/layer12/options.h"

#include <algorithm>
#include <cmath>

#include "encoder/mpa/layer12/subband_kernels.h"

namespace sone::mpa::layer12 {
namespace {

/// Fills the rows for one allocation in each subband: with one scalefactor, and in Layer II with two and with three.
class AllocationTrial {
 public:
  AllocationTrial(const QuantisedSource& quantised, const TrialParts& parts, const Trials& trials, Options& options)
      : quantised_(quantised), options_(options) {
    fit_scalefactors(quantised, parts, trials, fits_);
  }

  void fill_rows(int row) const {
    if (quantised_.rule.parts == 1) return try_one_scalefactor(fits_.own[0], row);
    try_one_scalefactor(fits_.all, row);
    try_two_scalefactors(fits_.own, row + 1);
    try_three_scalefactors(fits_.own, row + 2);
  }

 private:
  void try_one_scalefactor(const Fit& all, int row) const {
    std::ranges::fill(options_.scalefactor[row], all.scalefactor);
    price_option(quantised_, 1, all.error, row, options_);
  }

  /// The middle part shares its scalefactor with the first or with the last, whichever leaves less error.
  void try_two_scalefactors(const Fit* own, int row) const {
    const Fit& early = fits_.early;
    const Fit& late = fits_.late;
    Slot error;
    Slot(&scalefactor)[3] = options_.scalefactor[row];
#pragma omp simd
    for (int sb = 0; sb < kSubbands; ++sb) {
      const float early_error = early.error[sb] + own[2].error[sb];
      const float late_error = own[0].error[sb] + late.error[sb];
      const auto better = [=](float if_early, float if_late) { return early_error < late_error ? if_early : if_late; };
      error[sb] = better(early_error, late_error);
      scalefactor[0][sb] = better(early.scalefactor[sb], own[0].scalefactor[sb]);
      scalefactor[1][sb] = better(early.scalefactor[sb], late.scalefactor[sb]);
      scalefactor[2][sb] = better(own[2].scalefactor[sb], late.scalefactor[sb]);
    }
    price_option(quantised_, 2, error, row, options_);
  }

  void try_three_scalefactors(const Fit* own, int row) const {
    Slot error;
    for (int sb = 0; sb < kSubbands; ++sb) error[sb] = own[0].error[sb] + own[1].error[sb] + own[2].error[sb];
    for (int part = 0; part < 3; ++part) options_.scalefactor[row][part] = own[part].scalefactor;
    price_option(quantised_, 3, error, row, options_);
  }

  const QuantisedSource& quantised_;
  Options& options_;
  Fits fits_;
};

}  // namespace

AllocationLanes::AllocationLanes(const SubbandLayout& layout, float noise_exponent) : table(layout.table) {
  for (int sb = 0; sb < layout.sblimit; ++sb) {
    for (int allocation = 1; allocation < layout.choices(sb).count; ++allocation) {
      const Quantiser& quantiser = layout.quantiser(sb, allocation);
      steps[allocation][sb] = static_cast<float>(quantiser.steps);
      sample_bits[allocation][sb] = static_cast<float>(layout.sample_bits(quantiser));
      distortion_share[allocation][sb] = std::pow(steps[allocation][sb], -2 * noise_exponent);
    }
  }
}

void try_options(const Source& source, const CostRule& rule, const AllocationLanes& lanes, const Slot& likely,
                 const Trials& trials, Options& options) {
  const int allocations = trials.fewer_steps + 1 + trials.more_steps;
  options.begin(source, 1 + allocations * rule.parts);
  TrialParts parts;
  gather_trial_parts(source, rule.parts, parts);
  for (int i = 0, row = 1; i < allocations; ++i, row += rule.parts) {
    QuantisedSource quantised{source, rule, {}, {}};
    for (int sb = 0; sb < kSubbands; ++sb) {
      const int allocation = std::max(static_cast<int>(likely[sb]) - trials.fewer_steps, 1) + i;
      const bool is_near = allocation <= static_cast<int>(likely[sb]) + trials.more_steps;
      const bool exists = is_near && allocation < std::ssize(lanes.steps) && source.channels[sb] > 0;
      quantised.steps[sb] = lanes.steps[allocation * static_cast<int>(exists)][sb];
      quantised.sample_bits[sb] = lanes.sample_bits[allocation * static_cast<int>(exists)][sb];
      options.allocation[row][sb] = static_cast<float>(allocation);
    }
    std::fill_n(options.allocation + row + 1, rule.parts - 1, options.allocation[row]);
    AllocationTrial(quantised, parts, trials, options).fill_rows(row);
  }
}

}  // namespace sone::mpa::layer12
