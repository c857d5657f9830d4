#include "encoder/aac/noise_shaping.h"

#include <cmath>
#include <complex>
#include <numbers>

#include "codec/aac/tns.h"
#include "encoder/search/linear_prediction.h"

namespace sone::aac {
namespace {

/// Orders up to 12 gain less than their coefficients cost, also in the low-delay types.
constexpr int kOrder = 4;
/// The moments of a frame at which the noise's envelope is found.
constexpr int kPoints = 32;

/// exp(-j w) for the frequencies w along the spectrum that stand for equally spaced moments, the last at the mirror of
/// TimeFolding. An impulse n samples from there ripples along the N lines at w = pi n / N.
struct Delays {
  std::array<float, kPoints> re;
  std::array<float, kPoints> im;
};

const Delays& delays() {
  static const Delays table = [] {
    Delays values{};
    for (int point = 0; point < kPoints; ++point) {
      const double angle = std::numbers::pi * (kPoints - point - 0.5) / kPoints;
      values.re[point] = static_cast<float>(std::cos(angle));
      values.im[point] = static_cast<float>(-std::sin(angle));
    }
    return values;
  }();
  return table;
}

/// 1 / |A|^2 at each point, by running the filter's lattice on exp(-j w).
void power_gains(const TnsFilter& filter, search::BandValues& gains) {
  const Delays& delay = delays();
  std::array<float, kPoints> forward_re, forward_im{}, backward_re, backward_im{};
  forward_re.fill(1);
  backward_re.fill(1);
  for (const int coef : filter.coef) {
    const float reflection = tns_reflection(coef, filter.coef_res_bits);
    for (int i = 0; i < kPoints; ++i) {
      const float late_re = backward_re[i] * delay.re[i] - backward_im[i] * delay.im[i];
      const float late_im = backward_re[i] * delay.im[i] + backward_im[i] * delay.re[i];
      backward_re[i] = late_re + reflection * forward_re[i];
      backward_im[i] = late_im + reflection * forward_im[i];
      forward_re[i] += reflection * late_re;
      forward_im[i] += reflection * late_im;
    }
  }
  for (int i = 0; i < kPoints; ++i)
    gains[i] = 1 / (forward_re[i] * forward_re[i] + forward_im[i] * forward_im[i] + 1e-9F);
}

}  // namespace

std::optional<TnsFilter> design_tns_filter(const ElementSpectrum& spectrum, int first_sfb, int end_sfb,
                                           const Tuning& tuning) {
  const BandLayout& layout = spectrum.layout;
  const int first_line = layout.edges[first_sfb];
  std::array<float, kOrder + 1> correlation{};
  for (int channel = 0; channel < spectrum.channels; ++channel) {
    // Every band counts alike, however loud.
    search::LineValues whitened;
    for (int sfb = first_sfb; sfb < end_sfb; ++sfb) {
      constexpr float kQuietLineEnergy = 1e3F;
      const float scale =
          1 / std::sqrt(spectrum.sums[channel].energy[sfb] / static_cast<float>(layout.width(sfb)) + kQuietLineEnergy);
      for (int i = layout.edges[sfb]; i < layout.edges[sfb + 1]; ++i) whitened[i] = scale * spectrum.lines[channel][i];
    }
    search::add_autocorrelation(std::span(whitened).subspan(first_line, layout.edges[end_sfb] - first_line),
                                correlation);
  }
  for (int lag = 1; lag <= kOrder; ++lag)
    correlation[lag] *= 1 - tuning.aac_tns_damping * static_cast<float>(lag * lag) / (kOrder * kOrder);

  std::array<float, kOrder> reflections;
  if (search::fit_reflections(correlation, reflections) < tuning.aac_tns_least_gain) return std::nullopt;
  int order = kOrder;
  while (order > 0 && std::abs(reflections[order - 1]) < tuning.aac_tns_least_reflection) --order;
  if (order == 0) return std::nullopt;
  TnsFilter filter;
  for (int i = 0; i < order; ++i)
    filter.coef.push_back(static_cast<int8_t>(quantise_tns_reflection(reflections[i], filter.coef_res_bits)));
  return filter;
}

psycho::NoiseProfile shaped_profile(const psycho::NoiseProfile& plain, TimeFolding folding, const TnsFilter& filter,
                                    const Tuning& tuning) {
  search::BandValues gains;
  power_gains(filter, gains);
  const int slots = folding.slots_per_frame;
  const int points_per_slot = kPoints / slots;
  search::BandValues slot_gains{};
  for (int point = 0; point < kPoints; ++point)
    slot_gains[point / points_per_slot] += gains[point] / static_cast<float>(points_per_slot);
  search::raise_to(slot_gains, slots, tuning.noise_exponent);

  psycho::NoiseProfile shaped = plain;
  for (int slot = 0; slot < 2 * slots; ++slot) {
    const int distance = slot < folding.mirror_slot ? folding.mirror_slot - 1 - slot : slot - folding.mirror_slot;
    shaped[slot] *= slot_gains[distance < slots ? slots - 1 - distance : distance - slots];
  }
  return shaped;
}

int tns_bits(const TnsFilter& filter) {
  constexpr int kHeaderBits = 2 + 1 + 6 + 5 + 1 + 1;
  const int small = 1 << (filter.coef_res_bits - 2);
  const bool compressed =
      std::all_of(filter.coef.begin(), filter.coef.end(), [&](int coef) { return coef >= -small && coef < small; });
  return kHeaderBits + static_cast<int>(filter.coef.size()) * (filter.coef_res_bits - (compressed ? 1 : 0));
}

}  // namespace sone::aac
