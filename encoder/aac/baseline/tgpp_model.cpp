#include "encoder/aac/baseline/tgpp_model.h"

#include <algorithm>
#include <cmath>

#include "psycho/scales.h"

namespace sone::aac::baseline {
namespace {

using psycho::from_db;

constexpr double kRequiredSnrDb = 29;
constexpr float kRpelev = 2;
constexpr float kRpmin = 0.01F;
/// The text has no table of the threshold in quiet. Terhardt's formula stands in, kept from rising without end.
constexpr double kHighestQuietDb = 50;

double edge_hz(const Bands& bands, int edge, int sample_rate_hz) {
  return bands.offsets[edge] * (sample_rate_hz / 2.0) / bands.lines();
}

}  // namespace

std::vector<float> bark_widths(const Bands& bands, int sample_rate_hz) {
  std::vector<float> widths(bands.count());
  for (int sfb = 0; sfb < bands.count(); ++sfb) {
    widths[sfb] = static_cast<float>(psycho::bark(edge_hz(bands, sfb + 1, sample_rate_hz)) -
                                     psycho::bark(edge_hz(bands, sfb, sample_rate_hz)));
  }
  return widths;
}

TgppModel::TgppModel(const Bands& bands, int sample_rate_hz, int channel_bitrate_bps) : previous_(bands.count()) {
  const bool is_long = bands.lines() == kFrameLength;
  const double energy_upward_db = is_long && channel_bitrate_bps > 22000 ? 20 : 15;
  const double energy_downward_db = is_long ? 30 : 20;
  const std::vector<float> widths = bark_widths(bands, sample_rate_hz);
  for (int sfb = 0; sfb < bands.count(); ++sfb) {
    const double distance = (widths[std::max(sfb - 1, 0)] + widths[sfb]) / 2;
    const auto slope = [&](double db_per_bark) { return static_cast<float>(from_db(-db_per_bark * distance)); };
    threshold_slopes_.upward.push_back(slope(15));
    threshold_slopes_.downward.push_back(slope(30));
    energy_slopes_.upward.push_back(slope(energy_upward_db));
    energy_slopes_.downward.push_back(slope(energy_downward_db));

    const double quiet_db =
        std::min({psycho::threshold_in_quiet_db(edge_hz(bands, sfb, sample_rate_hz)),
                  psycho::threshold_in_quiet_db(edge_hz(bands, sfb + 1, sample_rate_hz)), kHighestQuietDb});
    const double energy_of_unit_variance = 2.0 * bands.lines() * bands.lines();
    quiet_.push_back(
        static_cast<float>(from_db(quiet_db) / psycho::kIntensityOfUnitVariance * energy_of_unit_variance));
  }
}

void TgppModel::Slopes::spread(std::span<float> values) const {
  for (size_t n = 1; n < values.size(); ++n) values[n] = std::max(values[n], upward[n] * values[n - 1]);
  for (size_t n = values.size() - 1; n > 0; --n) values[n - 1] = std::max(values[n - 1], downward[n] * values[n]);
}

void TgppModel::thresholds(std::span<const float> energies, bool follows, std::span<float> result) {
  const auto scale = static_cast<float>(from_db(-kRequiredSnrDb));
  std::ranges::transform(energies, result.begin(), [&](float energy) { return scale * energy; });
  threshold_slopes_.spread(result);
  for (size_t n = 0; n < result.size(); ++n) {
    const float threshold = std::max(result[n], quiet_[n]);
    result[n] = follows ? std::max(kRpmin * threshold, std::min(threshold, kRpelev * previous_[n])) : threshold;
    previous_[n] = threshold;
  }
}

void TgppModel::spread_energies(std::span<const float> energies, std::span<float> result) const {
  std::ranges::copy(energies, result.begin());
  energy_slopes_.spread(result);
}

}  // namespace sone::aac::baseline
