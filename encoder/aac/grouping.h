// Groups eight short windows so that they share side information where that costs least (ISO/IEC 13818-7, 8.3.4).
#pragma once

#include "encoder/aac/pricing.h"

namespace sone::aac {

class WindowGrouper {
 public:
  /// `windows` is measured and has a group for each window. `grouped` gets the same lines in the best groups.
  void group(const ElementSpectrum& windows, const Bands& bands, const Pricing& pricing, float log2_lambda,
             ElementSpectrum& grouped);

 private:
  using RangeCosts = std::array<float, kShortWindows>;

  /// Element n is the cost of one group of the windows `first` to `first + n`.
  RangeCosts price_groups_from(int first, const ElementSpectrum& windows, const Pricing& pricing, float log2_lambda);

  std::array<search::BandTerms, 2> windows_;
  search::BandTerms ranges_;
};

}  // namespace sone::aac
