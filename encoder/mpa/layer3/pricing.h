// The terms of the common cost (encoder/search/band_cost.h) for each signal of a granule, and what they come to.
#pragma once

#include "encoder/mpa/layer3/target.h"
#include "encoder/search/stereo_price.h"

namespace sone::mpa::layer3 {

class Pricing {
 public:
  explicit Pricing(const StreamPlan& plan);

  void fill_terms(const GranuleSpectrum& spectrum, Signal signal, search::BandTerms& terms) const;
  void fill_target(const GranuleSpectrum& spectrum, Signal signal, ChannelTarget& target) const;

  /// Sets the spectrum's sums, unmasking and estimated costs.
  void estimate(GranuleSpectrum& spectrum);
  void add_bit_demand(const GranuleSpectrum& spectrum, bool mid_side, search::BitDemand& demand);

  /// Between a weight and the standard's allowed distortion: the noise a line that costs least at the plan's lambda.
  float allowed_noise(float weight, float lines) const;
  float weight_for(float allowed_noise, float lines) const;

 private:
  const StreamPlan& plan_;
  search::MidSidePrice mid_side_price_;
  search::BandTerms terms_;
};

}  // namespace sone::mpa::layer3
