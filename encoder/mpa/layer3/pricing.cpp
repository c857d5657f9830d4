#include "encoder/mpa/layer3/pricing.h"

#include <algorithm>
#include <limits>

namespace sone::mpa::layer3 {

Pricing::Pricing(const StreamPlan& plan) : plan_(plan) {}

void Pricing::fill_terms(const GranuleSpectrum& spectrum, Signal signal, search::BandTerms& terms) const {
  const int count = terms.count = spectrum.pieces->count();
  std::ranges::copy(spectrum.pieces->lines, terms.lines.begin());
  std::ranges::copy(spectrum.pieces->hole_price, terms.hole_price.begin());
  std::ranges::copy(spectrum.sums[signal].energy, terms.energy.begin());
  std::ranges::copy(spectrum.sums[signal].companded_sum, terms.companded_sum.begin());
  std::fill_n(terms.fixed_noise.begin(), kMaxPieces, 0.0F);
  std::fill_n(terms.substitution_price.begin(), kMaxPieces, search::kNoSubstitution);
  if (signal < kMid) {
    std::ranges::copy(spectrum.weights[signal], terms.weight.begin());
    std::fill_n(terms.cover.begin(), kMaxPieces, 0.0F);
    return;
  }
  // Each channel gets the mean of the noise in mid and side; this is exact when the two are equal.
  const float scale = plan_.tuning.mp3_mid_side_weight / 2;
  const float cover = plan_.tuning.stereo_cover;
  const PieceValues& other = spectrum.sums[signal == kMid ? kSide : kMid].energy;
#pragma omp simd
  for (int piece = 0; piece < count; ++piece) {
    terms.weight[piece] = scale * (spectrum.weights[kLeft][piece] + spectrum.weights[kRight][piece]);
    terms.cover[piece] = cover * other[piece];
  }
}

void Pricing::estimate(GranuleSpectrum& spectrum) {
  const int signals = plan_.allows_mid_side() ? kSignals : plan_.header.channels();
  spectrum.measure(signals);
  spectrum.left_right_cost = 0;
  spectrum.mid_side_cost = signals == kSignals ? 0 : std::numeric_limits<float>::infinity();
  for (int signal = 0; signal < signals; ++signal) {
    search::BandValues costs;
    fill_terms(spectrum, static_cast<Signal>(signal), terms_);
    (signal < kMid ? spectrum.left_right_cost : spectrum.mid_side_cost) +=
        search::estimate_costs(terms_, plan_.log2_lambda, plan_.tuning, costs);
  }
}

void Pricing::add_bit_demand(const GranuleSpectrum& spectrum, bool mid_side, search::BitDemand& demand) {
  for (int channel = 0; channel < plan_.header.channels(); ++channel) {
    fill_terms(spectrum, static_cast<Signal>((mid_side ? kMid : kLeft) + channel), terms_);
    search::add_bit_demand(terms_, plan_.tuning, demand);
  }
}

}  // namespace sone::mpa::layer3
