// The terms of the common cost (encoder/search/band_cost.h) for each signal of a granule, and what they come to.
#pragma once

#include "encoder/mpa/layer3/spectrum.h"

namespace sone::mpa::layer3 {

class Pricing {
 public:
  explicit Pricing(const StreamPlan& plan);

  void fill_terms(const GranuleSpectrum& spectrum, Signal signal, search::BandTerms& terms) const;
  /// Sets the spectrum's sums and estimated costs.
  void estimate(GranuleSpectrum& spectrum);
  void add_bit_demand(const GranuleSpectrum& spectrum, bool mid_side, search::BitDemand& demand);

 private:
  const StreamPlan& plan_;
  search::BandTerms terms_;
};

}  // namespace sone::mpa::layer3
