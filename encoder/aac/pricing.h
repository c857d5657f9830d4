// The terms of the common cost for each way of coding an AAC band, and what they are estimated to come to.
#pragma once

#include <array>

#include "encoder/aac/spectrum.h"
#include "encoder/aac/stream_plan.h"
#include "encoder/search/stereo_price.h"

namespace sone::aac {

/// How intensity stereo would code a band: the left channel carries both, and the right is a multiple of it (ISO/IEC
/// 13818-7, 12.2.3).
struct IntensityBand {
  int position;
  bool inverted;
};

/// Makes the product of mid's and side's companded sums comparable to that of left's and right's: 2^(3/4), as they are
/// halved sums.
inline constexpr float kMidSideProductScale = 1.68F;

class Pricing {
 public:
  /// The plan must outlive it.
  Pricing(const StreamPlan& plan, ElementId element);

  const Tuning& tuning() const { return tuning_; }
  bool allows_mid_side() const { return mid_side_; }
  /// The bands below this one may not use intensity stereo.
  int first_intensity_sfb(const IcsInfo& info) const { return prices(info).first_intensity_sfb; }

  /// The factors of binaural unmasking, which fill_terms() and fill_intensity_terms() take.
  search::Unmasking unmasking(const ElementSpectrum& spectrum) const;
  void fill_terms(const ElementSpectrum& spectrum, const search::Unmasking& unmasking, Signal signal,
                  search::BandTerms& terms) const;
  /// The terms of the signal that intensity stereo would code; `left` and `right` are the channels' own.
  void fill_intensity_terms(const ElementSpectrum& spectrum, const search::Unmasking& unmasking,
                            const search::BandTerms& left, const search::BandTerms& right,
                            search::BandTerms& terms) const;

  /// The element's estimated cost at the plan's lambda, each band of a pair as left/right or mid/side.
  float estimate(const ElementSpectrum& spectrum);
  void add_bit_demand(const ElementSpectrum& spectrum, search::BitDemand& demand);

 private:
  /// By scalefactor band.
  struct Prices {
    search::BandValues hole{};
    search::BandValues substitution{};
    search::BandValues unmasking_exponent{};
    int first_intensity_sfb = 0;
  };

  const Prices& prices(const IcsInfo& info) const { return info.is_short() ? short_prices_ : long_prices_; }

  const StreamPlan& plan_;
  const Tuning& tuning_;
  bool mid_side_;
  bool unmasks_;  // the fastest effort does without
  search::MidSidePrice mid_side_price_;
  Prices long_prices_;
  Prices short_prices_;
  search::BandTerms terms_;
};

IntensityBand intensity_of(const ElementSpectrum& spectrum, int band);

}  // namespace sone::aac
