#include "tests/support/true_cost.h"

#include <cmath>
#include <numbers>

namespace sone::test {
namespace {

const double kNoiseExponent = search::Tuning().noise_exponent;

}  // namespace

void draw_bands(std::span<const int> edges, std::span<const BandRecipe> recipes, std::mt19937& random, float* lines,
                search::BandTerms& terms) {
  terms = {.count = static_cast<int>(recipes.size())};
  terms.substitution_price.fill(search::kNoSubstitution);
  for (int band = 0; band < terms.count; ++band) {
    std::normal_distribution<float> line(0, static_cast<float>(std::pow(10, recipes[band].level_db / 20)));
    for (int i = edges[band]; i < edges[band + 1]; ++i) {
      lines[i] = line(random);
      terms.lines[band] += 1;
      terms.energy[band] += lines[i] * lines[i];
      terms.companded_sum[band] += std::pow(std::abs(lines[i]), 0.75F);
    }
    const double noise = std::pow(10, (recipes[band].level_db - recipes[band].snr_db) / 10);
    const double best_distortion = terms.lines[band] / (2 * std::numbers::ln2 * kNoiseExponent);
    terms.weight[band] = static_cast<float>(best_distortion / std::pow(noise, kNoiseExponent));
    terms.hole_price[band] = 2;
  }
}

std::vector<BandRecipe> random_recipes(size_t bands, double least_snr_db, double most_snr_db, std::mt19937& random) {
  std::uniform_real_distribution<double> level_db(40, 60);
  std::uniform_real_distribution<double> snr_db(least_snr_db, most_snr_db);
  std::vector<BandRecipe> recipes(bands);
  for (BandRecipe& recipe : recipes) recipe = {level_db(random), snr_db(random)};
  return recipes;
}

std::vector<int32_t> quantise_exactly(std::span<const float> lines, int step, double rounding_offset) {
  std::vector<int32_t> magnitudes;
  for (const double line : lines)
    magnitudes.push_back(
        static_cast<int32_t>(std::pow(std::abs(line) / std::exp2(step / 4.0), 0.75) + rounding_offset));
  return magnitudes;
}

double true_distortion(const search::BandTerms& terms, int band, std::span<const float> lines,
                       std::span<const int32_t> magnitudes, int step) {
  double noise = 0;
  double energy = 0;
  for (size_t i = 0; i < lines.size(); ++i) {
    const double decoded = std::pow(magnitudes[i], 4.0 / 3) * std::exp2(step / 4.0);
    noise += std::pow(std::abs(lines[i]) - decoded, 2);
    energy += decoded * decoded;
  }
  return true_distortion(terms, band, noise, energy);
}

double true_distortion(const search::BandTerms& terms, int band, double noise, double decoded_energy) {
  const double cover = terms.cross_masker[band];
  const double hole = std::pow(std::sqrt(terms.energy[band] + cover) - std::sqrt(decoded_energy + cover), 2);
  const double error = terms.fixed_noise[band] + noise + terms.hole_price[band] * hole;
  return terms.weight[band] * std::pow(error / terms.lines[band], kNoiseExponent);
}

}  // namespace sone::test
