// From PCM to weighted spectra: masking and block switching.
//
// Two granules overlap with either a long or a short slope, and a granule's two slopes make its block type. Near an
// attack all types are transformed and priced, and a Viterbi search finds the cheapest series of slopes. All channels
// switch together, as mid/side stereo needs.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "encoder/mpa/layer3/filterbank.h"
#include "encoder/mpa/layer3/pricing.h"
#include "psycho/masking.h"

namespace sone::mpa::layer3 {

class Analyser {
 public:
  /// The granules around a segment that are looked at.
  static constexpr int kMargin = 2;
  static constexpr int kHistory = (kMargin + 1) * kGranuleLines + psycho::MaskingModel::reach_back(kGranuleLines);
  static constexpr int kLookahead = kMargin * kGranuleLines + psycho::MaskingModel::reach_ahead(kGranuleLines);

  explicit Analyser(const StreamPlan& plan);

  /// One spectrum for each granule of the segment. They last until the next call.
  std::span<const GranuleSpectrum> analyse(const Segment& segment);

 private:
  enum Slope : uint8_t { kLongSlope, kShortSlope };
  using SlopeCosts = std::array<float, 2>;

  static BlockType block_type(int rise, int fall);
  bool has_attack(int granule) const;
  /// The granule's stored spectrum, which is made anew unless it has this type.
  const GranuleSpectrum& settle(int granule, BlockType type);
  void weigh(int granule, int channel, GranuleSpectrum& spectrum) const;
  float cost_of(int granule, int rise, int fall);
  /// Whether a granule may begin with a short slope.
  bool may_shorten(int granule) const { return attacks_[granule + kMargin - 1] || attacks_[granule + kMargin]; }
  Slope slope_at_seam(int granule);
  void choose_slopes(int granules);

  const psycho::Mask& mask(int granule, int channel) const { return masks_[channel][granule + kMargin]; }

  const StreamPlan& plan_;
  Filterbank filterbank_;
  psycho::MaskingModel model_;
  psycho::BandWeigher long_weigher_;
  psycho::BandWeigher short_weigher_;
  int zones_;                                          // that the bandwidth reaches
  std::array<psycho::NoiseProfile, 4> long_profiles_;  // by BlockType
  std::array<psycho::NoiseProfile, 3> short_profiles_;
  Pricing pricing_;

  std::array<std::vector<psycho::Mask>, 2> masks_;  // these three with kMargin more granules at each end
  std::vector<bool> attacks_;
  std::vector<GranuleSpectrum> spectra_;
  std::vector<std::array<Slope, 2>> best_rise_;  // for each granule and falling slope
};

}  // namespace sone::mpa::layer3
