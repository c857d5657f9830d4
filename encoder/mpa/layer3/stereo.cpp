#include "encoder/mpa/layer3/stereo.h"

#include <algorithm>

namespace sone::mpa::layer3 {
namespace {

/// What intensity stereo would save in each band, the top one counted with the one below.
using BandSavings = std::array<float, Intensity::kLastBand + 1>;

BandSavings intensity_savings(const FrameSpectra& granules, bool mid_side, Intensity& intensity) {
  BandSavings savings{};
  for (const GranuleSpectrum* granule : granules) {
    search::BandValues costs;
    intensity.estimate(*granule, costs);
    for (int piece = intensity.first_band(); piece < granule->pieces->count(); ++piece) {
      savings[std::min((*granule->pieces)[piece].band, Intensity::kLastBand)] +=
          granule->piece_costs[mid_side ? 1 : 0][piece] - costs[piece];
    }
  }
  return savings;
}

}  // namespace

float mid_side_saving(const FrameSpectra& granules) {
  float saving = 0;
  for (const GranuleSpectrum* granule : granules) saving += granule->left_right_cost - granule->mid_side_cost;
  return saving;
}

StereoMode choose_stereo_mode(const StreamPlan& plan, const FrameSpectra& granules,
                              const std::optional<StereoMode>& before, Intensity& intensity) {
  const float hysteresis = before ? plan.tuning.mp3_stereo_hysteresis_bits * static_cast<float>(granules.size()) : 0;
  const float saving = mid_side_saving(granules) + (before && before->mid_side ? hysteresis : -hysteresis);
  StereoMode mode{saving > 0, std::nullopt};

  const auto is_short = [](const GranuleSpectrum* granule) { return granule->block_type == BlockType::short_windows; };
  if (!plan.allows_intensity() || std::ranges::any_of(granules, is_short)) return mode;
  const BandSavings savings = intensity_savings(granules, mode.mid_side, intensity);
  const int last_bound = before ? before->intensity_bound.value_or(-1) : -1;
  float best = last_bound >= 0 ? 0 : hysteresis;
  float above = 0;
  for (int bound = Intensity::kLastBand; bound >= intensity.first_band(); --bound) {
    above += savings[bound];
    const float gain = above + (bound == last_bound ? hysteresis : 0);
    if (gain > best && above > 0) {
      best = gain;
      mode.intensity_bound = bound;
    }
  }
  return mode;
}

}  // namespace sone::mpa::layer3
