// The quantiser and the cost of encoder/search/band_cost.h, written out in double precision, and bands to try them on.
#pragma once

#include <cstdint>
#include <random>
#include <span>
#include <vector>

#include "encoder/search/band_cost.h"

namespace sone::test {

struct BandRecipe {
  double level_db;  ///< Of the lines' variance.
  double snr_db;    ///< At which the cost is least, at a lambda of 1.
};

/// Fills the bands between each two edges with Gaussian lines, and sets all their terms. Noise may not be substituted.
void draw_bands(std::span<const int> edges, std::span<const BandRecipe> recipes, std::mt19937& random, float* lines,
                search::BandTerms& terms);

/// Levels from 40 to 60 dB, and ratios between the two that are given.
std::vector<BandRecipe> random_recipes(size_t bands, double least_snr_db, double most_snr_db, std::mt19937& random);

/// `step` is 4 log2 of what a magnitude of 1 decodes to.
std::vector<int32_t> quantise_exactly(std::span<const float> lines, int step, double rounding_offset);

/// Of one band at a lambda of 1, with the default tuning.
double true_distortion(const search::BandTerms& terms, int band, std::span<const float> lines,
                       std::span<const int32_t> magnitudes, int step);
/// The same from the noise and the decoded energy.
double true_distortion(const search::BandTerms& terms, int band, double noise, double decoded_energy);

/// The part of `values` between edges[band] and edges[band + 1].
template <class Values>
auto band_of(Values& values, std::span<const int> edges, int band) {
  return std::span(values).subspan(edges[band], edges[band + 1] - edges[band]);
}

}  // namespace sone::test
