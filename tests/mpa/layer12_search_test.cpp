// The options of Layers I and II against true quantisation, on every target, and the knapsack against an exact one.
#include <cmath>
#include <memory>
#include <random>

#include "codec/format.h"
#include "encoder/mpa/layer12/knapsack.h"
#include "encoder/mpa/layer12/quantiser.h"
#include "encoder/mpa/layer12/subband_kernels.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

using namespace mpa;
using namespace mpa::layer12;

/// The kernels' logarithms and powers are approximate.
constexpr double kTolerance = 2e-3;

Header mono_header(int layer) {
  Header header = *header_for(layer, 44100);
  header.mode = Mode::single_channel;
  header.bitrate_index = 8;
  return header;
}

/// Noise whose level and weight differ from part to part, and its errors by the standard's quantiser.
struct Subbands {
  Subbands(int layer, std::mt19937& random)
      : layout(mono_header(layer)), lanes(layout, 0.85F), rule{{}, 0.85F, layout.parts} {
    std::uniform_real_distribution<float> spread(-1, 1);
    for (int sb = 0; sb < kSubbands; ++sb) {
      rule.hole_price[sb] = 0.1F * static_cast<float>(sb);
      source.channels[sb] = sb < layout.sblimit ? 1 : 0;
      const float level = 300 * std::exp2(4 * spread(random));
      for (int part = 0; part < rule.parts; ++part) {
        weights[part][sb] = std::exp2(spread(random));
        const float amplitude = level * std::exp2(spread(random));
        for (int s = 0; s < kPartSlots; ++s) source.samples[part * kPartSlots + s][sb] = amplitude * spread(random);
      }
    }
    measure_source(weights, rule, source);
  }

  static double range_of(int scalefactor) { return kFullScale * scalefactor_value(scalefactor); }

  int unclipped(int sb, int first_part, int last_part) const {
    float peak = 0;
    for (int s = first_part * kPartSlots; s < (last_part + 1) * kPartSlots; ++s)
      peak = std::max(peak, std::abs(source.samples[s][sb]));
    int index = kMaxScalefactor;
    while (range_of(index) < peak) --index;
    return index;
  }

  double weight(int sb, int part) const {
    return std::pow(weights[part][sb] * rule.parts, 1 / rule.noise_exponent) / (kPartSlots * rule.parts);
  }

  /// Weighted, with `steps` levels; a single one drops the part.
  double error(int sb, int part, double steps, int scalefactor) const {
    const double step = 2 * range_of(scalefactor) / steps;
    double noise = 0, energy = 0, decoded_energy = 0;
    for (int s = part * kPartSlots; s < (part + 1) * kPartSlots; ++s) {
      const double x = std::abs(source.samples[s][sb]);
      const double decoded = step * std::min(std::round(x / step), (steps - 1) / 2);
      noise += (x - decoded) * (x - decoded);
      energy += x * x;
      decoded_energy += decoded * decoded;
    }
    return weight(sb, part) *
           (noise + rule.hole_price[sb] * std::pow(std::sqrt(energy) - std::sqrt(decoded_energy), 2));
  }

  /// Over all ways to send `count` scalefactors for the parts from `first` on.
  double least_error(int sb, double steps, const Trials& trials, int count, int first = 0) const {
    if (count == 0 || first == rule.parts) return count == 0 && first == rule.parts ? 0 : INFINITY;
    double least = INFINITY;
    for (int last = first; last < rule.parts; ++last) {
      const double rest = least_error(sb, steps, trials, count - 1, last + 1);
      for (int offset = trials.first_scalefactor; offset <= trials.last_scalefactor; ++offset) {
        double total = rest;
        for (int part = first; part <= last; ++part)
          total += error(sb, part, steps, unclipped(sb, first, last) + offset);
        least = std::min(least, total);
      }
    }
    return least;
  }

  SubbandLayout layout;
  AllocationLanes lanes;
  CostRule rule;
  Slot weights[3] = {};
  Source source = {};
};

TEST_CASE("each option has the best scalefactors of its number, and their distortion and bits") {
  const int layer = GENERATE(1, 2);
  constexpr Trials kTrials = {1, 1, -1, 2};
  for_each_target([&] {
    std::mt19937 random(1);
    const Subbands subbands(layer, random);
    const int parts = subbands.rule.parts;
    const double exponent = subbands.rule.noise_exponent;
    Slot likely;
    for (int sb = 0; sb < kSubbands; ++sb) likely[sb] = static_cast<float>(sb % 5);
    const auto options = std::make_unique<Options>();
    try_options(subbands.source, subbands.rule, subbands.lanes, likely, kTrials, *options);
    for (int sb = 0; sb < subbands.layout.sblimit; ++sb) {
      double dropped = 0;
      for (int part = 0; part < parts; ++part) dropped += subbands.error(sb, part, 1, 0);
      CHECK(options->distortion[0][sb] == Approx(std::pow(dropped, exponent)).epsilon(kTolerance));
      for (int row = 1; row < options->rows; ++row) {
        CAPTURE(sb, row);
        const int allocation = static_cast<int>(options->allocation[row][sb]);
        const bool exists = allocation <= sb % 5 + kTrials.more_steps && allocation < subbands.layout.choices(sb).count;
        REQUIRE((options->distortion[row][sb] < kImpossible) == exists);
        if (!exists) continue;
        const Quantiser& quantiser = subbands.layout.quantiser(sb, allocation);
        const int count = (row - 1) % parts + 1;
        const double least = subbands.least_error(sb, quantiser.steps, kTrials, count);
        double own = 0;
        for (int part = 0; part < parts; ++part)
          own += subbands.error(sb, part, quantiser.steps, static_cast<int>(options->scalefactor[row][part][sb]));
        const double tolerance = quantiser.steps < 1000 ? kTolerance : 0.02;  // fine steps near a float's precision
        CHECK(own == Approx(least).epsilon(tolerance));
        CHECK(options->distortion[row][sb] == Approx(std::pow(least, exponent)).epsilon(tolerance));
        CHECK(options->bits[row][sb] ==
              static_cast<float>(subbands.layout.sample_bits(quantiser) + scalefactor_bits(parts, count)));
      }
    }
  });
}

TEST_CASE("the estimated options are near the true ones on average") {
  constexpr int kAllocation = 4;
  for_each_target([] {
    std::mt19937 random(2);
    const Subbands subbands(2, random);
    const auto options = std::make_unique<Options>();
    estimate_options(subbands.source, subbands.rule, subbands.lanes, *options);
    double log_ratio = 0;
    constexpr int kCount = 20;
    for (int sb = 0; sb < kCount; ++sb) {
      const Quantiser& quantiser = subbands.layout.quantiser(sb, kAllocation);
      const double least = subbands.least_error(sb, quantiser.steps, {0, 0, -1, 1}, 2);
      log_ratio += std::log(options->distortion[kAllocation][sb] / std::pow(least, subbands.rule.noise_exponent));
      CHECK(options->bits[kAllocation][sb] ==
            static_cast<float>(subbands.layout.sample_bits(quantiser) + scalefactor_bits(3, 2)));
    }
    CHECK(std::exp(log_ratio / kCount) == Approx(1).margin(0.25));
  });
}

TEST_CASE("a part's peaks and sample codes follow their formulas") {
  std::mt19937 random(3);
  const Subbands subbands(1, random);
  Slot middles, scales;
  middles.fill(7);
  scales.fill(1.0F / 64);
  for_each_target([&] {
    Slot peaks;
    uint16_t codes[kPartSlots][kSubbands];
    measure_peaks(subbands.source.samples, peaks);
    quantise_part(subbands.source.samples, middles, scales, codes);
    for (int sb = 0; sb < kSubbands; ++sb) {
      float peak = 0;
      for (int s = 0; s < kPartSlots; ++s) {
        const float sample = subbands.source.samples[s][sb];
        peak = std::max(peak, std::abs(sample));
        REQUIRE(codes[s][sb] == std::clamp<long>(std::lround(sample / 64.0 + 7), 0, 14));
      }
      REQUIRE(peaks[sb] == peak);
    }
  });
}

/// Element b is the least distortion of any choice with at most b bits, by dynamic programming over all of them.
std::vector<double> least_distortions(std::span<const Options> sources, int most_bits) {
  std::vector<double> least(most_bits + 1);
  for (const Options& options : sources) {
    for (int sb = 0; sb < kSubbands; ++sb) {
      std::vector<double> next(least.size(), INFINITY);
      for (int row = 0; row < options.rows; ++row) {
        const int bits = static_cast<int>(options.bits[row][sb]);
        for (int total = bits; total <= most_bits; ++total)
          next[total] = std::min(next[total], least[total - bits] + options.distortion[row][sb]);
      }
      least = next;
    }
  }
  return least;
}

TEST_CASE(
    "no choice within a lambda's bits has less distortion, and the remainder is spent nearly as well as it can be") {
  const int bits = GENERATE(300, 1500, 4000);
  std::mt19937 random(GENERATE(1U, 2U));
  std::vector<Options> options(2);
  for (Options& own : options) {
    const Subbands subbands(2, random);
    Slot likely;
    likely.fill(2);
    try_options(subbands.source, subbands.rule, subbands.lanes, likely, {1, 1, 0, 1}, own);
  }
  const std::vector<double> least = least_distortions(options, bits);
  for_each_target([&] {
    Choice choices[2];
    const auto total_of = [&](const Slot(Options::*column)[Options::kMaxRows]) {
      double total = 0;
      for (int source = 0; source < 2; ++source) {
        for (int sb = 0; sb < kSubbands; ++sb)
          total += (options[source].*column)[static_cast<int>(choices[source].row[sb])][sb];
      }
      return total;
    };
    const float lambda = fit_lambda(options, bits, choices);
    for (const float guess : {1e-30F, lambda, 1.1F * lambda, 1e30F})
      CHECK(fit_lambda(options, bits, choices, guess) == lambda);
    REQUIRE(total_of(&Options::bits) <= bits);
    CHECK(total_of(&Options::distortion) == Approx(least[choices[0].bits + choices[1].bits]));
    spend_remainder(options, bits, choices);
    CHECK(total_of(&Options::bits) == choices[0].bits + choices[1].bits);
    CHECK(total_of(&Options::bits) <= bits);
    CHECK(total_of(&Options::distortion) / least[bits] < 1.002);
  });
}

}  // namespace
}  // namespace sone::test
