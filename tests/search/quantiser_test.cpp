// The quantiser's kernels against their formulas, and rounding by cost against the true cost.
#include "encoder/search/quantiser.h"

#include <memory>

#include "encoder/search/rounding.h"
#include "tests/support/targets.h"
#include "tests/support/true_cost.h"

namespace sone::test {
namespace {

using namespace search;

const Tuning kTuning;
const std::vector<int> kEdges = {0, 2, 8, 20, 31, 101, 250};
constexpr int kBands = 6;

struct Channel {
  Channel(double least_snr_db, double most_snr_db) {
    std::mt19937 random(2);
    draw_bands(kEdges, random_recipes(kBands, least_snr_db, most_snr_db, random), random, lines.data(), terms);
    terms.cross_masker[2] = terms.energy[2];
    terms.fixed_noise[3] = terms.energy[3] / 50;
    prepare_lines(lines.data(), kEdges.back(), forms);
    estimate_bands(terms, 0, kTuning, estimates);
  }

  BandView view(int band) const {
    return {forms, terms, estimates, band, kEdges[band], kEdges[band + 1] - kEdges[band]};
  }
  int step(int band) const { return static_cast<int>(estimates.step[band]); }
  std::span<const float> lines_of(int band) const { return band_of(lines, kEdges, band); }

  LineValues lines{};
  BandTerms terms;
  LineForms forms{};
  BandEstimates estimates;
};

TEST_CASE("each trial has the magnitudes and the distortion of its step") {
  const auto magnitudes = std::make_unique<TrialMagnitudes>();
  for_each_target([&] {
    const Channel channel(0, 40);
    for (int band = 0; band < kBands; ++band) {
      const int first_step = channel.step(band) - kTrials / 2;
      BandTrials trials;
      try_steps(channel.view(band), companded_gains() + first_step, kTuning, *magnitudes, trials);
      for (int trial = 0; trial < kTrials; ++trial) {
        CAPTURE(band, trial);
        const auto wanted = quantise_exactly(channel.lines_of(band), first_step + trial, kTuning.rounding_offset);
        std::vector<int32_t> found;
        for (size_t i = 0; i < wanted.size(); ++i) found.push_back((*magnitudes)[i][trial]);
        CHECK(found == wanted);
        CHECK(trials.largest[trial] == static_cast<float>(std::ranges::max(wanted)));
        const double distortion =
            true_distortion(channel.terms, band, channel.lines_of(band), wanted, first_step + trial);
        CHECK(trials.distortion[trial] == Approx(distortion).epsilon(0.03));
      }
    }
  });
}

TEST_CASE("a channel is quantised by its bands' gains, silenced by 0, and limited to what can be coded") {
  constexpr int kSilent = 1;
  constexpr int kOverloaded = 3;
  for_each_target([] {
    const Channel channel(0, 40);
    BandValues gains{};
    std::vector<int32_t> wanted;
    for (int band = 0; band < kBands; ++band) {
      const int step = band == kOverloaded ? -100 : channel.step(band);
      gains[band] = band == kSilent ? 0 : companded_gains()[step];
      for (const int32_t magnitude : quantise_exactly(channel.lines_of(band), step, 0.4))
        wanted.push_back(band == kSilent ? 0 : std::min(magnitude, kMaxQuantised));
    }
    std::vector<int32_t> from_lines(wanted.size() + kLinePadding, -1);
    std::vector<int32_t> from_companded = from_lines;
    quantise_lines(channel.lines.data(), kEdges, gains, 0.4F, from_lines.data());
    quantise_companded(channel.forms.companded.data(), kEdges, gains, 0.4F, from_companded.data());
    std::vector<int16_t> values(from_lines.size());
    copy_signs(from_lines.data(), channel.lines.data(), kEdges.back(), values.data());
    for (size_t i = 0; i < wanted.size(); ++i) {
      REQUIRE(from_lines[i] == wanted[i]);
      REQUIRE(from_companded[i] == wanted[i]);
      REQUIRE(values[i] == (channel.lines[i] < 0 ? -wanted[i] : wanted[i]));
    }
  });
}

TEST_CASE("doubtful lines are those far from their magnitudes and below the limit") {
  std::array<float, kDoubtfulLinesAtOnce> companded;
  std::array<int32_t, kDoubtfulLinesAtOnce> magnitudes;
  for (int i = 0; i < kDoubtfulLinesAtOnce; ++i) {
    companded[i] = 0.37F * static_cast<float>(i * 7 % 40);
    magnitudes[i] = static_cast<int32_t>(companded[i] / 2 + 0.38F);
  }
  for_each_target([&] {
    for (const int count : {2, 13, kDoubtfulLinesAtOnce}) {
      uint64_t wanted = 0;
      for (int i = 0; i < count; ++i) {
        const float exact = companded[i] / 2;
        if (exact < 5 && std::abs(exact - static_cast<float>(magnitudes[i])) > 0.28F) wanted |= uint64_t{1} << i;
      }
      CHECK(find_doubtful_lines(companded.data(), magnitudes.data(), count, 0.5F, 0.28F, 5) == wanted);
    }
  });
}

TEST_CASE("rounding by cost lowers the true cost, whether a magnitude takes few bits or many") {
  const float bits_per_unit = GENERATE(0.0F, 4.0F);
  const Channel channel(5, 15);
  const auto trial_magnitudes = std::make_unique<TrialMagnitudes>();
  constexpr int kBand = kBands - 1;
  const int step = channel.step(kBand);
  BandTrials trials;
  try_steps(channel.view(kBand), companded_gains() + step, kTuning, *trial_magnitudes, trials);
  BandValues gains{};
  gains[kBand] = companded_gains()[step];
  std::vector<int32_t> magnitudes(kEdges.back() + kLinePadding);
  quantise_companded(channel.forms.companded.data(), kEdges, gains, kTuning.rounding_offset, magnitudes.data());
  const auto cost = [&] {
    const auto own = band_of(magnitudes, kEdges, kBand);
    double total = true_distortion(channel.terms, kBand, channel.lines_of(kBand), own, step);
    for (const int32_t magnitude : own) total += bits_per_unit * static_cast<float>(magnitude);
    return total;
  };
  const double before = cost();
  round_by_cost(
      channel.view(kBand), {gains[kBand], step_sizes(gains, kBands)[kBand], 15},
      DistortionSlope(channel.view(kBand), trials, 0, kTuning), kTuning, magnitudes.data(),
      [&](int line, int magnitude) { return bits_per_unit * static_cast<float>(magnitude - magnitudes[line]); });
  CHECK(cost() < before - 3);
}

}  // namespace
}  // namespace sone::test
