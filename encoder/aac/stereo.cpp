#include "encoder/aac/stereo.h"

#include <algorithm>
#include <cmath>

#include "codec/aac/dequantise.h"

namespace sone::aac {
namespace {

constexpr float kForbidden = 1e20F;
constexpr float kPositionBits = 3.5F;
/// The side information that a change of mode between two bands costs: a jump of scalefactors between left/right and
/// mid/side, and a new section into or out of intensity stereo.
constexpr float kMidSideSwitchBits = 1.5F;
constexpr float kIntensitySwitchBits = 7;
/// Beyond 30 dB of level difference the quieter channel is no base for the louder.
constexpr float kMaxIntensityRatio = 1000;

}  // namespace

void StereoCoder::fill_terms(const ElementSpectrum& spectrum, const Pricing& pricing) {
  const search::Unmasking unmasking = pricing.unmasking(spectrum);
  for (int signal = 0; signal < (pricing.allows_mid_side() ? kSignals : 2); ++signal)
    pricing.fill_terms(spectrum, unmasking, static_cast<Signal>(signal), terms_[signal]);
  if (pricing.first_intensity_sfb(spectrum.layout.info) < spectrum.layout.info.max_sfb)
    pricing.fill_intensity_terms(spectrum, unmasking, terms_[kLeft], terms_[kRight], intensity_terms_);
}

bool StereoCoder::suits_intensity(const BandLayout& layout, int band) const {
  return !layout.is_predicted(band) && terms_[kRight].energy[band] < kMaxIntensityRatio * terms_[kLeft].energy[band];
}

void StereoCoder::estimate_modes(const BandLayout& layout, const Pricing& pricing, float log2_lambda,
                                 ModeCosts& costs) const {
  const Tuning& tuning = pricing.tuning();
  const IcsInfo& info = layout.info;
  const int count = layout.count();
  const auto estimate_pair = [&](Signal first, Signal second, search::BandValues& total) {
    search::BandValues second_costs;
    search::estimate_costs(terms_[first], log2_lambda, tuning, total);
    search::estimate_costs(terms_[second], log2_lambda, tuning, second_costs);
    for (int band = 0; band < count; ++band) total[band] += second_costs[band];
  };
  estimate_pair(kLeft, kRight, costs[left_right]);
  costs[mid_side].fill(kForbidden);
  if (pricing.allows_mid_side()) estimate_pair(kMid, kSide, costs[mid_side]);

  const int first_sfb = pricing.first_intensity_sfb(info);
  if (first_sfb < info.max_sfb) search::estimate_costs(intensity_terms_, log2_lambda, tuning, costs[intensity]);
  for (int first = 0; first < count; first += info.max_sfb) {
    for (int sfb = 0, band = first; sfb < info.max_sfb; ++sfb, ++band) {
      const bool allowed = sfb >= first_sfb && suits_intensity(layout, band);
      costs[intensity][band] = allowed ? costs[intensity][band] + kPositionBits : kForbidden;
    }
  }
}

/// A Viterbi search along the bands, since a change of mode has a price.
void StereoCoder::choose_modes(const BandLayout& layout, const ModeCosts& costs) {
  constexpr float kSwitchBits[kModes][kModes] = {{0, kMidSideSwitchBits, kIntensitySwitchBits},
                                                 {kMidSideSwitchBits, 0, kIntensitySwitchBits},
                                                 {kIntensitySwitchBits, kIntensitySwitchBits, 0}};
  const auto best_before = [&](const std::array<float, kModes>& totals, int mode) {
    int best = 0;
    for (int from = 1; from < kModes; ++from)
      best = totals[from] + kSwitchBits[from][mode] < totals[best] + kSwitchBits[best][mode] ? from : best;
    return best;
  };
  std::array<std::array<float, kModes>, search::kMaxBands + 1> totals;
  totals[0] = {};
  const int count = layout.count();
  for (int band = 0; band < count; ++band) {
    const auto& before = totals[band];
    const float base =
        std::min({before[0], before[1], before[2]}) + std::min(costs[left_right][band], costs[mid_side][band]);
    for (int mode = 0; mode < kModes; ++mode) {
      const float entry = std::min(
          {before[0] + kSwitchBits[0][mode], before[1] + kSwitchBits[1][mode], before[2] + kSwitchBits[2][mode]});
      totals[band + 1][mode] = entry + costs[mode][band] - base;
    }
  }
  int mode = static_cast<int>(std::ranges::min_element(totals[count]) - totals[count].begin());
  for (int band = count - 1; band >= 0; --band) {
    choice_.modes[band] = static_cast<Mode>(mode);
    mode = best_before(totals[band], mode);
  }
}

void StereoCoder::code_as_mid_side(int band, const BandLayout& layout, std::array<ChannelTarget, 2>& targets) const {
  float* first = targets[0].lines.data();
  float* second = targets[1].lines.data();
  const int end = layout.edges[band + 1];
#pragma omp simd
  for (int i = layout.edges[band]; i < end; ++i) {
    const float side = 0.5F * (first[i] - second[i]);
    first[i] = 0.5F * (first[i] + second[i]);
    second[i] = side;
  }
  search::copy_band(terms_[kMid], band, targets[0].terms);
  search::copy_band(terms_[kSide], band, targets[1].terms);
}

void StereoCoder::code_as_intensity(int band, const ElementSpectrum& spectrum,
                                    std::array<ChannelTarget, 2>& targets) const {
  const auto [position, inverted] = intensity_of(spectrum, band);
  const float left_energy = spectrum.sums[kLeft].energy[band];
  const float right_energy = spectrum.sums[kRight].energy[band];
  const float right_share = (inverted ? -1.0F : 1.0F) * std::sqrt(left_energy / (right_energy + 1e-6F));
  const int first = spectrum.layout.edges[band];
  const int end = spectrum.layout.edges[band + 1];
  float* lines = targets[0].lines.data();
  const float* right = targets[1].lines.data();
  float energy = 1e-12F;
#pragma omp simd reduction(+ : energy)
  for (int i = first; i < end; ++i) {
    lines[i] += right_share * right[i];
    energy += lines[i] * lines[i];
  }
  // The two decoded channels together keep their energy, whatever the position's rounding.
  const float wanted_energy = (left_energy + right_energy) / (1 + quarter_power_of_two(-2 * position));
  const float scale = std::sqrt(wanted_energy / energy);
  for (int i = first; i < end; ++i) lines[i] *= scale;

  search::copy_band(intensity_terms_, band, targets[0].terms);
  targets[0].terms.energy[band] = wanted_energy;
  targets[1].intensity_position[band] = position;
}

void StereoCoder::make_targets(const ElementSpectrum& spectrum, std::array<ChannelTarget, 2>& targets) const {
  for (int channel = 0; channel < 2; ++channel) {
    targets[channel].lines = spectrum.lines[channel];
    targets[channel].terms = terms_[channel];
    targets[channel].intensity_position.fill(std::nullopt);
  }
  for (int band = 0; band < spectrum.layout.count(); ++band) {
    if (choice_.modes[band] == mid_side) code_as_mid_side(band, spectrum.layout, targets);
    if (choice_.modes[band] == intensity) code_as_intensity(band, spectrum, targets);
  }
}

void StereoCoder::choose(const ElementSpectrum& spectrum, const Pricing& pricing, float log2_lambda,
                         std::array<ChannelTarget, 2>& targets, ChannelElement& element) {
  const BandLayout& layout = spectrum.layout;
  const bool continues = last_.is_of_long_window && !layout.info.is_short();
  fill_terms(spectrum, pricing);
  if (continues && last_.age + 1 < frames_per_choice_) {
    choice_ = {last_.modes, true, last_.age + 1};
    for (int band = 0; band < layout.count(); ++band) {
      if (choice_.modes[band] == intensity && !suits_intensity(layout, band)) choice_.modes[band] = left_right;
    }
  } else {
    ModeCosts costs;
    estimate_modes(layout, pricing, log2_lambda, costs);
    for (int band = 0; continues && band < layout.count(); ++band)
      costs[last_.modes[band]][band] -= pricing.tuning().aac_hysteresis_bits;
    choice_ = {.is_of_long_window = !layout.info.is_short()};
    choose_modes(layout, costs);
  }
  make_targets(spectrum, targets);

  // In an intensity band, ms_used says that the right channel is the negative of the left.
  int band = 0;
  for_each_band(layout.info, [&](int slot) {
    const bool is_opposed = spectrum.sums[kSide].energy[band] > spectrum.sums[kMid].energy[band];
    element.ms_used[slot] = choice_.modes[band] == mid_side || (choice_.modes[band] == intensity && is_opposed);
    ++band;
  });
}

}  // namespace sone::aac
