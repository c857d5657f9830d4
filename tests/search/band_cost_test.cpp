// The estimates of the cost against their formulas. tests/aac_encoder/search_test.cpp has them against true coding.
#include "encoder/search/band_cost.h"

#include <cmath>
#include <numbers>

#include "tests/support/targets.h"
#include "tests/support/true_cost.h"

namespace sone::test {
namespace {

using namespace search;

const Tuning kTuning;
/// The kernels' logarithms and powers are approximate.
constexpr double kTolerance = 2e-3;

/// An odd number of bands, with every term in use in some of them.
BandTerms mixed_terms() {
  std::mt19937 random(1);
  std::vector<int> edges = {0};
  for (int band = 0; band < 37; ++band) edges.push_back(edges.back() + 2 + band);
  std::vector<float> lines(edges.back());
  BandTerms terms;
  draw_bands(edges, random_recipes(edges.size() - 1, -10, 30, random), random, lines.data(), terms);
  for (int band = 0; band < terms.count; ++band) {
    if (band % 3 == 0) terms.cross_masker[band] = terms.energy[band] / 2;
    if (band % 5 == 0 && band > 16) terms.fixed_noise[band] = terms.energy[band] / 100;
    if (band % 2 == 0 && band > 8) terms.substitution_price[band] = 0.3F;
  }
  return terms;
}

/// One band's estimate, as band_cost.h describes it. Distortions are over lambda.
struct Estimate {
  Estimate(const BandTerms& terms, int band, double log2_lambda) {
    const double lambda = std::exp2(log2_lambda);
    const double n = terms.lines[band];
    const double energy = terms.energy[band];
    const double mean = terms.companded_sum[band] / n;
    const double variance = std::exp2(kLog2GaussianShape) * std::pow(mean, 8.0 / 3);
    distortion = n / (2 * std::numbers::ln2 * kTuning.noise_exponent);
    const double noise = std::pow(distortion * lambda / terms.weight[band], 1 / kTuning.noise_exponent);
    bits = n / 2 * std::log2(1 + kQuantiserLoss * variance / noise) + kTuning.band_side_bits;
    distortion_with_fixed_noise = true_distortion(terms, band, n * noise, energy) / lambda;
    dropped = true_distortion(terms, band, energy, 0) / lambda;
    const double peakiness = std::max(1 - n * variance / energy, 0.0);
    const double price = terms.substitution_price[band] + kTuning.peak_substitution_price * peakiness;
    substituted = true_distortion(terms, band, price * energy, energy) / lambda;
    const double for_large_lines = std::pow(27.0 / 4 * noise / std::pow(mean, 2.0 / 3), 2.0 / 3);
    step = 4 * std::log2(std::min(for_large_lines, std::sqrt(12 * noise))) + kTuning.step_bias;
  }

  double uncoded() const { return std::min(dropped, substituted + kSubstitutionBits); }
  double cost() const { return std::min(bits + distortion_with_fixed_noise, uncoded()); }
  double bits_at_least_cost() const {
    if (bits + distortion < uncoded()) return bits;
    return uncoded() < dropped ? kSubstitutionBits : 0;
  }

  double bits, distortion, distortion_with_fixed_noise, dropped, substituted, step;
};

TEST_CASE("each band's estimates follow their formulas") {
  const BandTerms terms = mixed_terms();
  const float log2_lambda = GENERATE(-6.0F, 0.0F, 2.5F);
  for_each_target([&] {
    BandEstimates estimates;
    BandValues costs;
    estimate_bands(terms, log2_lambda, kTuning, estimates);
    const float total = estimate_costs(terms, log2_lambda, kTuning, costs);
    double wanted_total = 0;
    for (int band = 0; band < terms.count; ++band) {
      CAPTURE(band);
      const Estimate wanted(terms, band, log2_lambda);
      const double scale = terms.weight[band] / std::pow(terms.lines[band], kTuning.noise_exponent);
      CHECK(estimates.step[band] == Approx(wanted.step).margin(0.01));
      CHECK(estimates.coded[band] == Approx(wanted.bits + wanted.distortion).epsilon(kTolerance));
      CHECK(estimates.dropped[band] == Approx(wanted.dropped).epsilon(kTolerance));
      CHECK(estimates.substituted[band] == Approx(wanted.substituted).epsilon(kTolerance));
      CHECK(estimates.log2_scale[band] == Approx(std::log2(scale) - log2_lambda).margin(kTolerance));
      CHECK(estimates.log2_energy[band] == Approx(std::log2(terms.energy[band])).margin(kTolerance));
      CHECK(costs[band] == Approx(wanted.cost()).epsilon(kTolerance));
      wanted_total += wanted.cost();
    }
    CHECK(total == Approx(wanted_total).epsilon(kTolerance));
  });
}

TEST_CASE("the bit demand adds the bits of each band's cheapest coding at each lambda") {
  constexpr float kBefore = 100;
  const BandTerms terms = mixed_terms();
  for_each_target([&] {
    BitDemand demand;
    demand.bits.fill(kBefore);
    add_bit_demand(terms, kTuning, demand);
    for (int point = 0; point < BitDemand::kPoints; ++point) {
      double wanted = kBefore;
      for (int band = 0; band < terms.count; ++band)
        wanted += Estimate(terms, band, BitDemand::log2_lambda_at(point)).bits_at_least_cost();
      CHECK(demand.bits[point] == Approx(wanted).epsilon(kTolerance));
    }
    for (const float log2_lambda : {-20.3F, -7.0F, -0.1F})
      CHECK(demand.log2_lambda_for(demand.bits_at(log2_lambda)) == Approx(log2_lambda).margin(1e-3));
  });
}

TEST_CASE("bands' values are raised to a power") {
  const BandTerms terms = mixed_terms();
  for_each_target([&] {
    BandValues values = terms.energy;
    raise_to(values, terms.count, -0.7F);
    for (int band = 0; band < terms.count; ++band)
      CHECK(values[band] == Approx(std::pow(terms.energy[band], -0.7)).epsilon(kTolerance));
  });
}

}  // namespace
}  // namespace sone::test
