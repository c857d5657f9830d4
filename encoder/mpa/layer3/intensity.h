// Intensity stereo (2.4.3.4.9.3; ISO/IEC 13818-3, 2.4.3.2), in granules of long blocks.
//
// Above the right channel's last line that is not 0, the left carries one signal for both, and the right's
// scalefactors say how loud it is on each side. That keeps each band's energy and direction, and loses the rest.
#pragma once

#include <vector>

#include "codec/mpa/layer3_intensity.h"
#include "encoder/mpa/layer3/pricing.h"

namespace sone::mpa::layer3 {

class Intensity {
 public:
  /// The top band takes the position of this one, so both or neither use intensity stereo.
  static constexpr int kLastBand = 20;

  explicit Intensity(const StreamPlan& plan);

  /// The lowest band that it may be chosen for.
  int first_band() const { return first_band_; }
  /// Estimates what each piece from first_band() on would cost, with its position's bits.
  void estimate(const GranuleSpectrum& spectrum, search::BandValues& costs);

  /// Takes the bands from `bound` on out of the right channel.
  static void silence(int bound, ChannelTarget& right);
  /// Adds the positions to the right channel as it was coded, and puts the common signal into the left's target.
  void apply(const Header& header, const GranuleSpectrum& spectrum, CodedChannel& right, ChannelTarget& left);

 private:
  struct Position {
    int is_pos;
    IntensityGains gains;
    float left_share;  // of the amplitudes' sum
  };

  void choose_positions(const GranuleSpectrum& spectrum);
  /// Sets the positions, the mix and the terms for all of the spectrum.
  void price(const GranuleSpectrum& spectrum);

  const StreamPlan& plan_;
  Pricing pricing_;
  int first_band_ = 0;
  std::vector<Position> positions_;

  std::array<const Position*, kLastBand + 1> chosen_{};  // by band; from here on, scratch
  search::IntensityMix mix_{};
  std::array<search::BandTerms, 2> own_terms_;
  search::BandTerms terms_;
};

}  // namespace sone::mpa::layer3
