#include "encoder/aac/pricing.h"

#include <algorithm>
#include <cmath>

namespace sone::aac {
namespace {

using search::BandTerms;
using search::BandValues;

/// Noise is substituted only below this. Higher would save 2% of the bits, but the top of the spectrum would differ by
/// decibels from decoder to decoder.
constexpr double kHighestNoiseHz = 16100;
constexpr float kTinyEnergy = 1e-6F;
/// With this limit, the difference of two positions stays within the range of the scalefactor code.
constexpr int kMaxIntensityPosition = 30;

/// The correlation of left and right, from -1 to 1.
inline float coherence(const ElementSpectrum& spectrum, int band) {
  const auto& sums = spectrum.sums;
  const float product = sums[kMid].energy[band] - sums[kSide].energy[band];
  const float scale = std::sqrt(sums[kLeft].energy[band]) * std::sqrt(sums[kRight].energy[band]) + kTinyEnergy;
  return std::max(-1.0F, std::min(product / scale, 1.0F));
}

}  // namespace

Pricing::Pricing(const StreamPlan& plan, ElementId element)
    : plan_(plan),
      tuning_(plan.tuning),
      mid_side_(element == ElementId::cpe && plan.config.tools.mid_side),
      unmasks_(element == ElementId::cpe && plan.config.effort != Effort::fast),
      mid_side_price_(1, tuning_.aac_mid_side_weight, tuning_) {
  const StreamParameters parameters = plan.stream.parameters();
  const CodingTools& tools = plan.config.tools;
  const auto fill = [&](const Bands& bands, Prices& prices) {
    const double line_hz = plan.stream.sample_rate_hz / (2.0 * bands.lines());
    for (int sfb = 0; sfb < bands.count(); ++sfb) {
      const double low_hz = bands.offsets[sfb] * line_hz;
      // A short window has too few lines for random ones to be like them.
      const bool may_substitute = tools.noise_substitution && &prices == &long_prices_ &&
                                  low_hz >= tuning_.aac_noise_start_hz &&
                                  bands.offsets[sfb + 1] * line_hz <= kHighestNoiseHz;
      const double centre_hz = low_hz + bands.width(sfb) * line_hz / 2;
      prices.hole[sfb] = search::hole_price_at(centre_hz, tuning_);
      prices.unmasking_exponent[sfb] = search::unmasking_exponent_at(centre_hz, tuning_);
      prices.substitution[sfb] = may_substitute ? tuning_.aac_noise_price : search::kNoSubstitution;
      if (!tools.intensity_stereo || low_hz < tuning_.aac_intensity_start_hz) prices.first_intensity_sfb = sfb + 1;
    }
  };
  fill(parameters.long_bands, long_prices_);
  fill(parameters.short_bands, short_prices_);
}

search::Unmasking Pricing::unmasking(const ElementSpectrum& spectrum) const {
  const IcsInfo& info = spectrum.layout.info;
  search::Unmasking found;
  if (!unmasks_) {
    for (BandValues& factors : found.factors) std::fill_n(factors.begin(), spectrum.layout.count(), 1.0F);
    return found;
  }
  BandValues exponents;
  for (int first = 0; first < spectrum.layout.count(); first += info.max_sfb)
    std::copy_n(prices(info).unmasking_exponent.begin(), info.max_sfb, &exponents[first]);
  search::find_unmasking(search::energies_of(spectrum.sums), exponents.data(), spectrum.layout.count(), tuning_, found);
  return found;
}

void Pricing::fill_terms(const ElementSpectrum& spectrum, const search::Unmasking& unmasking, Signal signal,
                         BandTerms& terms) const {
  const BandLayout& layout = spectrum.layout;
  const int count = terms.count = layout.count();
  const int sfbs = layout.info.max_sfb;
  for (int band = 0; band < count; ++band) {
    terms.lines[band] = static_cast<float>(layout.width(band));
    terms.energy[band] = spectrum.sums[signal].energy[band];
    terms.companded_sum[band] = spectrum.sums[signal].companded_sum[band];
    terms.fixed_noise[band] = 0;
  }
  for (int first = 0; first < count; first += sfbs) {
    std::copy_n(prices(layout.info).hole.begin(), sfbs, &terms.hole_price[first]);
    std::copy_n(prices(layout.info).substitution.begin(), sfbs, &terms.substitution_price[first]);
  }

  if (signal == kMid || signal == kSide) {
    const BandValues& other = spectrum.sums[signal == kMid ? kSide : kMid].energy;
    mid_side_price_.fill(spectrum.weights[kLeft].data(), spectrum.weights[kRight].data(), other.data(), terms);
    std::fill_n(terms.substitution_price.begin(), count, search::kNoSubstitution);  // decoders skip M/S in a noise band
  } else {
    std::copy_n(spectrum.weights[signal].begin(), count, terms.weight.begin());
    std::fill_n(terms.cross_masker.begin(), count, 0.0F);
    for (int band = 0; spectrum.channels == 2 && band < count; ++band) {
      const float alike = coherence(spectrum, band);
      terms.substitution_price[band] += tuning_.aac_noise_coherence_price * alike * alike;
    }
  }

  if (unmasks_) search::scale_weights(unmasking.of(signal), terms);
  for (int band = 0; layout.info.prediction && band < count; ++band) {
    if (!layout.is_predicted(band)) continue;
    terms.cross_masker[band] += std::max(spectrum.own_energy(signal)[band] - terms.energy[band], 0.0F);
    terms.substitution_price[band] = search::kNoSubstitution;
  }
}

void Pricing::fill_intensity_terms(const ElementSpectrum& spectrum, const search::Unmasking& unmasking,
                                   const BandTerms& left, const BandTerms& right, BandTerms& terms) const {
  const int count = left.count;
  const int sfbs = spectrum.layout.info.max_sfb;
  // The coded signal bisects the angle between the channels, and has the left one's energy.
  search::IntensityMix mix;
  mix.unmasking = unmasking.of(kLeft);
#pragma omp simd
  for (int band = 0; band < count; ++band) {
    const float alike = coherence(spectrum, band);
    const float level = std::sqrt((right.energy[band] + kTinyEnergy) / (left.energy[band] + kTinyEnergy));
    mix.product[band] = spectrum.sums[kMid].energy[band] - spectrum.sums[kSide].energy[band];
    mix.gain[kLeft][band] = 1;
    mix.gain[kRight][band] = std::copysign(level, alike);
    mix.mix[kLeft][band] = 1 / std::sqrt(2 + 2 * std::abs(alike));
    mix.mix[kRight][band] = mix.mix[kLeft][band] / mix.gain[kRight][band];
  }
  search::fill_intensity_terms(left, right, mix, tuning_.aac_intensity_price, tuning_, terms);

  for (int first = 0; first < count; first += sfbs) {
    std::copy_n(prices(spectrum.layout.info).substitution.begin(), sfbs, &terms.substitution_price[first]);
  }
  for (int band = 0; band < count; ++band) {
    const float unlike = 1 - std::abs(coherence(spectrum, band));
    terms.substitution_price[band] +=
        tuning_.aac_shared_noise_price * unlike - terms.fixed_noise[band] / (left.energy[band] + kTinyEnergy);
  }
}

float Pricing::estimate(const ElementSpectrum& spectrum) {
  std::array<BandValues, kSignals> costs;
  const search::Unmasking factors = unmasking(spectrum);
  float total = 0;
  for (int signal = 0; signal < (mid_side_ ? kSignals : spectrum.channels); ++signal) {
    fill_terms(spectrum, factors, static_cast<Signal>(signal), terms_);
    const float cost = search::estimate_costs(terms_, plan_.log2_lambda, tuning_, costs[signal]);
    if (signal < spectrum.channels) total += cost;
  }
  for (int band = 0; mid_side_ && band < spectrum.layout.count(); ++band) {
    total -= std::max(costs[kLeft][band] + costs[kRight][band] - costs[kMid][band] - costs[kSide][band], 0.0F);
  }
  return total;
}

void Pricing::add_bit_demand(const ElementSpectrum& spectrum, search::BitDemand& demand) {
  const auto& sums = spectrum.sums;
  const search::Unmasking factors = unmasking(spectrum);
  for (int channel = 0; channel < spectrum.channels; ++channel) {
    fill_terms(spectrum, factors, static_cast<Signal>(channel), terms_);
    const BandValues& rotated_unmasking = factors.of(static_cast<Signal>(kMid + channel));
    // Only the bits matter here, so mid and side are taken wherever they are the more unequal pair.
    for (int band = 0; mid_side_ && band < terms_.count; ++band) {
      const auto product = [&](Signal a, Signal b) {
        return sums[a].companded_sum[band] * sums[b].companded_sum[band];
      };
      const bool rotates = kMidSideProductScale * product(kMid, kSide) < product(kLeft, kRight);
      const float weight = mid_side_price_.weight(spectrum.weights[kLeft][band], spectrum.weights[kRight][band]);
      terms_.energy[band] = rotates ? sums[kMid + channel].energy[band] : terms_.energy[band];
      terms_.companded_sum[band] = rotates ? sums[kMid + channel].companded_sum[band] : terms_.companded_sum[band];
      terms_.weight[band] = rotates ? weight * rotated_unmasking[band] : terms_.weight[band];
    }
    search::add_bit_demand(terms_, tuning_, demand);
  }
}

IntensityBand intensity_of(const ElementSpectrum& spectrum, int band) {
  const float ratio =
      (spectrum.sums[kLeft].energy[band] + kTinyEnergy) / (spectrum.sums[kRight].energy[band] + kTinyEnergy);
  const int position = static_cast<int>(std::lround(2 * std::log2(ratio)));
  return {std::clamp(position, -kMaxIntensityPosition, kMaxIntensityPosition),
          spectrum.sums[kSide].energy[band] > spectrum.sums[kMid].energy[band]};
}

}  // namespace sone::aac
