#include "encoder/mpa/layer3/pricing.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace sone::mpa::layer3 {
namespace {

void fill_sums(const GranuleSpectrum& spectrum, Signal signal, search::BandTerms& terms) {
  terms.count = spectrum.pieces->count();
  std::ranges::copy(spectrum.pieces->lines, terms.lines.begin());
  std::ranges::copy(spectrum.pieces->hole_price, terms.hole_price.begin());
  std::ranges::copy(spectrum.sums[signal].energy, terms.energy.begin());
  std::ranges::copy(spectrum.sums[signal].companded_sum, terms.companded_sum.begin());
  std::fill_n(terms.fixed_noise.begin(), kMaxPieces, 0.0F);
  std::fill_n(terms.substitution_price.begin(), kMaxPieces, search::kNoSubstitution);
}

}  // namespace

Pricing::Pricing(const StreamPlan& plan)
    : plan_(plan), mid_side_price_(std::numbers::sqrt2_v<float> / 2, plan.tuning.mp3_mid_side_weight, plan.tuning) {}

void Pricing::fill_terms(const GranuleSpectrum& spectrum, Signal signal, search::BandTerms& terms) const {
  fill_sums(spectrum, signal, terms);
  if (signal < kMid) {
    std::ranges::copy(spectrum.weights[signal], terms.weight.begin());
    std::fill_n(terms.cross_masker.begin(), kMaxPieces, 0.0F);
  } else {
    const PieceValues& other = spectrum.sums[signal == kMid ? kSide : kMid].energy;
    mid_side_price_.fill(spectrum.weights[kLeft].data(), spectrum.weights[kRight].data(), other.data(), terms);
  }
  if (plan_.unmasks()) search::scale_weights(spectrum.unmasking.of(signal), terms);
}

void Pricing::fill_target(const GranuleSpectrum& spectrum, Signal signal, ChannelTarget& target) const {
  spectrum.write_lines(signal, target.lines);
  fill_terms(spectrum, signal, target.terms);
  target.pieces = spectrum.pieces;
  target.block_type = spectrum.block_type;
}

void Pricing::estimate(GranuleSpectrum& spectrum) {
  spectrum.measure(plan_.header.mode == Mode::joint_stereo ? kSignals : plan_.header.channels());
  if (plan_.unmasks()) {
    search::find_unmasking(search::energies_of(spectrum.sums), spectrum.pieces->unmasking_exponent.data(),
                           spectrum.pieces->count(), plan_.tuning, spectrum.unmasking);
  }
  spectrum.piece_costs = {};
  const auto estimate_channels = [&](bool mid_side) {
    float total = 0;
    for (int ch = 0; ch < plan_.header.channels(); ++ch) {
      search::BandValues costs;
      fill_terms(spectrum, signal_of(mid_side, ch), terms_);
      total += search::estimate_costs(terms_, plan_.log2_lambda, plan_.tuning, costs);
      for (int piece = 0; piece < terms_.count; ++piece) spectrum.piece_costs[mid_side ? 1 : 0][piece] += costs[piece];
    }
    return total;
  };
  constexpr float kNever = std::numeric_limits<float>::infinity();
  spectrum.left_right_cost = plan_.forces_mid_side() ? kNever : estimate_channels(false);
  spectrum.mid_side_cost = plan_.allows_mid_side() ? estimate_channels(true) : kNever;
}

void Pricing::add_bit_demand(const GranuleSpectrum& spectrum, bool mid_side, search::BitDemand& demand) {
  for (int ch = 0; ch < plan_.header.channels(); ++ch) {
    fill_terms(spectrum, signal_of(mid_side, ch), terms_);
    search::add_bit_demand(terms_, plan_.tuning, demand);
  }
}

float Pricing::allowed_noise(float weight, float lines) const {
  return std::pow(weight_for(1, lines) / weight, 1 / plan_.tuning.noise_exponent);
}

float Pricing::weight_for(float allowed_noise, float lines) const {
  constexpr float kLeastNoise = 1e-6F;  // far below that of 16-bit PCM
  const float exponent = plan_.tuning.noise_exponent;
  const float distortion = std::exp2(plan_.log2_lambda) * lines / (2 * std::numbers::ln2_v<float> * exponent);
  return distortion * std::pow(std::max(allowed_noise, kLeastNoise), -exponent);
}

}  // namespace sone::mpa::layer3
