// Each channel's level is one gain for the frame. The shared samples are the weighted least-squares fit to both
// channels, raised towards the channels' energy as far as the price of lost energy pays for the added error.
#include "encoder/mpa/layer12/intensity.h"

#include <algorithm>
#include <cmath>

namespace sone::mpa::layer12 {
namespace {

constexpr float kTiny = 1e-20F;

/// Sets the attenuations, and returns the gains that they stand for.
std::array<Slot, 2> fit_gains(const Source& left, const Source& right, int parts, IntensityPair& pair) {
  std::array<Slot, 2> gains;
  for (int sb = 0; sb < kSubbands; ++sb) {
    float energy[2] = {kTiny, kTiny};
    for (int part = 0; part < parts; ++part) {
      energy[0] += left.norm[part][sb] * left.norm[part][sb];
      energy[1] += right.norm[part][sb] * right.norm[part][sb];
    }
    const float indices = 1.5F * std::log2(energy[0] / energy[1]);  // three to the octave of amplitude
    const int attenuation = static_cast<int>(std::min(std::abs(indices) + 0.5F, float{kMaxScalefactor}));
    for (int ch = 0; ch < 2; ++ch) {
      pair.attenuation[ch][sb] = energy[ch] < energy[1 - ch] ? attenuation : 0;
      gains[ch][sb] = scalefactor_value(pair.attenuation[ch][sb]) / 2;
    }
  }
  return gains;
}

/// Fills one part of `shared`, and adds to its fixed_error.
void mix_part(const Source& left, const Source& right, const std::array<Slot, 2>& gains, const Slot& hole_price,
              float waveform_price, int part, Source& shared) {
  const int first = part * kPartSlots;
  Slot correlation{};
  for (int s = first; s < first + kPartSlots; ++s) {
#pragma omp simd
    for (int sb = 0; sb < kSubbands; ++sb) correlation[sb] += left.samples[s][sb] * right.samples[s][sb];
  }

  Slot from_left, from_right;
#pragma omp simd
  for (int sb = 0; sb < kSubbands; ++sb) {
    const float left_energy = left.norm[part][sb] * left.norm[part][sb];
    const float right_energy = right.norm[part][sb] * right.norm[part][sb];
    const float left_pull = left.weight[part][sb] * gains[0][sb];
    const float right_pull = right.weight[part][sb] * gains[1][sb];
    const float weight = left_pull * gains[0][sb] + right_pull * gains[1][sb] + kTiny;
    const float a = left_pull / weight;
    const float b = right_pull / weight;
    // Energies at the level of the shared samples: of the channels, of the fit, and of the fit raised.
    const float whole = (left.weight[part][sb] * left_energy + right.weight[part][sb] * right_energy) / weight;
    const float fitted = std::max(a * a * left_energy + b * b * right_energy + 2 * a * b * correlation[sb], 0.0F);
    const float level = left_pull * left.norm[part][sb] / weight + right_pull * right.norm[part][sb] / weight;
    const float norm =
        (waveform_price * std::sqrt(fitted) + hole_price[sb] * level) / (waveform_price + hole_price[sb]);
    const float raise = norm / (std::sqrt(fitted) + 1e-3F * norm + kTiny);
    const float waveform_error = whole - 2 * norm * std::sqrt(fitted) + norm * norm;
    const float level_error = whole - 2 * norm * level + norm * norm;
    from_left[sb] = a * raise;
    from_right[sb] = b * raise;
    shared.norm[part][sb] = raise * std::sqrt(fitted);
    shared.weight[part][sb] = weight;
    shared.fixed_error[sb] += weight * std::max(waveform_price * waveform_error + hole_price[sb] * level_error, 0.0F);
  }

  for (int s = first; s < first + kPartSlots; ++s) {
#pragma omp simd
    for (int sb = 0; sb < kSubbands; ++sb)
      shared.samples[s][sb] = from_left[sb] * left.samples[s][sb] + from_right[sb] * right.samples[s][sb];
  }
}

}  // namespace

void mix_channels(const Source& left, const Source& right, const CostRule& rule, float waveform_price,
                  IntensityPair& pair) {
  Source& shared = pair.shared;
  const std::array<Slot, 2> gains = fit_gains(left, right, rule.parts, pair);
  shared.fixed_error = {};
  for (int part = 0; part < rule.parts; ++part)
    mix_part(left, right, gains, rule.hole_price, waveform_price, part, shared);

  // Two equal errors e make the distortion 2 e^p, which is (2^(1/p - 1) * 2 e)^p.
  const float two_ears = std::exp2(1 / rule.noise_exponent - 1);
  for (int sb = 0; sb < kSubbands; ++sb) {
    for (int part = 0; part < rule.parts; ++part) shared.weight[part][sb] *= two_ears;
    shared.fixed_error[sb] *= two_ears;
    shared.dropped[sb] = left.dropped[sb] + right.dropped[sb];
    shared.channels[sb] = left.channels[sb] + right.channels[sb];
  }
}

void join_above(int bound, const Source& shared, Source& left, Source& right) {
  const auto take = [bound](const Slot& from, Slot& to) {
    std::copy(from.begin() + bound, from.end(), to.begin() + bound);
  };
  for (int s = 0; s < kMaxSlotsPerFrame; ++s) take(shared.samples[s], left.samples[s]);
  for (int part = 0; part < 3; ++part) {
    take(shared.norm[part], left.norm[part]);
    take(shared.weight[part], left.weight[part]);
  }
  take(shared.fixed_error, left.fixed_error);
  take(shared.dropped, left.dropped);
  take(shared.channels, left.channels);
  take({}, right.channels);
}

}  // namespace sone::mpa::layer12
