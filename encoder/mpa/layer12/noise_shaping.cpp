// round_part() is in noise_shaping_kernels.cpp.
#include "encoder/mpa/layer12/noise_shaping.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "codec/format.h"
#include "encoder/search/linear_prediction.h"

namespace sone::mpa::layer12 {
namespace {

std::vector<int> single_lines(int count) {
  std::vector<int> edges(count + 1);
  std::iota(edges.begin(), edges.end(), 0);
  return edges;
}

}  // namespace

ShapingDesigner::ShapingDesigner(const psycho::MaskingModel& model, float damping)
    : weigher_(model, single_lines(kShapedSubbands * kPointsPerSubband), kSubbands * kPointsPerSubband, 1), cosines_{} {
  for (int lag = 0; lag <= kShapingOrder; ++lag) {
    const double damped = std::exp(-damping * static_cast<float>(lag * lag));
    for (int point = 0; point < kPointsPerSubband; ++point)
      cosines_[lag][point] =
          static_cast<float>(damped * std::cos(std::numbers::pi * lag * (point + 0.5) / kPointsPerSubband));
  }
}

/// The weights are taken for a power spectrum, and the filter is its linear predictor.
ShapingFilters ShapingDesigner::design(const psycho::Mask& mask) const {
  std::array<float, kShapedSubbands * kPointsPerSubband> weights;
  weigher_.weigh(mask, weights.data());
  ShapingFilters filters{};
  for (int sb = 0; sb < kShapedSubbands; ++sb) {
    std::array<float, kShapingOrder + 1> correlation;
    for (int lag = 0; lag <= kShapingOrder; ++lag) {
      const float sum =
          std::inner_product(cosines_[lag].begin(), cosines_[lag].end(), &weights[sb * kPointsPerSubband], 0.0F);
      correlation[lag] = sb % 2 == 1 && lag % 2 == 1 ? -sum : sum;  // an odd subband's spectrum is upside down
    }
    std::array<float, kShapingOrder> taps;
    search::fit_taps(correlation, taps);
    for (int tap = 0; tap < kShapingOrder; ++tap) filters.taps[tap][sb] = taps[tap];
  }
  return filters;
}

void steer_rounding(const Layer12Frame& frame, int ch, const Scalefactors& scalefactors, ShapingFilters filters,
                    const Tuning& tuning, ShapingMemory& memory, Source& source) {
  const SubbandLayout layout(frame.header);
  Slot steps{};
  for (int sb = 0; sb < layout.sblimit; ++sb) {
    if (frame.allocation[ch][sb] != 0 && ch < layout.coded_channels(sb))
      steps[sb] = static_cast<float>(layout.quantiser(sb, frame.allocation[ch][sb]).steps);
    if (sb >= kShapedSubbands || steps[sb] >= tuning.layer12_shaping_steps) continue;
    for (Slot& taps : filters.taps) taps[sb] = 0;
  }
  for (int part = 0; part < layout.parts; ++part) {
    PartRounding rounding{};
    for (int sb = 0; sb < layout.sblimit; ++sb) {
      if (steps[sb] == 0) continue;
      const float step = rounding.step[sb] = 2 * kFullScale * scalefactor_value(scalefactors[part][sb]) / steps[sb];
      rounding.most[sb] = (steps[sb] - 1) / 2;
      // The square of a small change of energy, over four times the energy, is that of the change of its root.
      const float energy = source.norm[part][sb] * source.norm[part][sb] + step * step;
      rounding.energy_price[sb] = tuning.layer12_energy_price * static_cast<float>(sb) / (4 * energy);
    }
    round_part(rounding, filters, tuning.layer12_energy_memory, memory, source.samples + part * kPartSlots);
  }
}

}  // namespace sone::mpa::layer12
