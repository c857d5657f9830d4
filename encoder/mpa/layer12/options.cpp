#include "encoder/mpa/layer12/options.h"

#include <algorithm>

#include "encoder/mpa/layer12/subband_kernels.h"

namespace sone::mpa::layer12 {
namespace {

/// Fills the rows for one allocation in each subband: with one scalefactor, and in Layer II with two and with three.
class AllocationTrial {
 public:
  AllocationTrial(const QuantisedSource& quantised, const Slot* unclipped, const Trials& trials, Options& options)
      : quantised_(quantised), unclipped_(unclipped), trials_(trials), options_(options) {}

  void fill_rows(int row) const {
    try_one_scalefactor(row);
    if (quantised_.rule.parts == 1) return;
    const Fit own[3] = {fit(0, 0), fit(1, 1), fit(2, 2)};
    try_two_scalefactors(own, row + 1);
    try_three_scalefactors(own, row + 2);
  }

 private:
  Fit fit(int first_part, int last_part) const {
    Fit found;
    fit_scalefactor(quantised_, unclipped_, trials_, first_part, last_part, found);
    return found;
  }

  void try_one_scalefactor(int row) const {
    const Fit all = fit(0, quantised_.rule.parts - 1);
    std::ranges::fill(options_.scalefactor[row], all.scalefactor);
    price_option(quantised_, 1, all.error, row, options_);
  }

  /// The middle part shares its scalefactor with the first or with the last, whichever leaves less error.
  void try_two_scalefactors(const Fit* own, int row) const {
    const Fit early = fit(0, 1);
    const Fit late = fit(1, 2);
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
  const Slot* unclipped_;
  const Trials& trials_;
  Options& options_;
};

}  // namespace

AllocationLanes::AllocationLanes(const SubbandLayout& layout) : table(layout.table) {
  for (int sb = 0; sb < layout.sblimit; ++sb) {
    for (int allocation = 1; allocation < layout.choices(sb).count; ++allocation) {
      const Quantizer& quantizer = layout.quantizer(sb, allocation);
      steps[allocation][sb] = static_cast<float>(quantizer.steps);
      sample_bits[allocation][sb] = static_cast<float>(layout.sample_bits(quantizer));
    }
  }
}

void try_options(const Source& source, const CostRule& rule, const AllocationLanes& lanes, const Slot& likely,
                 const Trials& trials, Options& options) {
  const int allocations = trials.fewer_steps + 1 + trials.more_steps;
  options.begin(source, 1 + allocations * rule.parts);
  Slot unclipped[3];
  find_unclipped_scalefactors(source, rule.parts, unclipped);
  for (int i = 0, row = 1; i < allocations; ++i, row += rule.parts) {
    QuantisedSource quantised{source, rule, {}, {}};
    for (int sb = 0; sb < kSubbands; ++sb) {
      const int allocation = std::max(static_cast<int>(likely[sb]) - trials.fewer_steps, 1) + i;
      const bool is_near = allocation <= static_cast<int>(likely[sb]) + trials.more_steps;
      if (is_near && allocation < std::ssize(lanes.steps) && source.channels[sb] > 0) {
        quantised.steps[sb] = lanes.steps[allocation][sb];
        quantised.sample_bits[sb] = lanes.sample_bits[allocation][sb];
      }
      options.allocation[row][sb] = static_cast<float>(allocation);
    }
    std::fill_n(options.allocation + row + 1, rule.parts - 1, options.allocation[row]);
    AllocationTrial(quantised, unclipped, trials, options).fill_rows(row);
  }
}

}  // namespace sone::mpa::layer12
