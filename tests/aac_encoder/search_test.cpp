// The AAC searches, and the estimates that they start from, against brute force on a few bands.
#include <cmath>
#include <memory>
#include <optional>

#include "codec/aac/channel_stream.h"
#include "encoder/aac/quick_search.h"
#include "encoder/aac/trellis.h"
#include "tests/aac_encoder/code_bits.h"
#include "tests/support/targets.h"
#include "tests/support/true_cost.h"

namespace sone::test {
namespace {

using namespace aac;

const Tuning kTuning;
const StreamParameters kParameters(ObjectType::lc, 44100);

/// Six bands: of one long window, or three in each of two groups of short ones.
BandLayout small_layout(bool is_short) {
  BandLayout layout;
  layout.info.max_sfb = is_short ? 3 : 6;
  if (is_short) {
    layout.info.window_sequence = WindowSequence::eight_short;
    layout.info.window_group_length = {3, 5};
  }
  layout.arrange(kParameters.bands(layout.info.window_sequence));
  return layout;
}

/// One way to code a band.
struct Way {
  int codebook;
  std::optional<int> scalefactor;  ///< None if any will do.
  double cost;                     ///< Without the scalefactor and the section.
};

/// Tries every combination of the bands' ways, leaving out only those that are already too dear.
class BruteForce {
 public:
  BruteForce(const BandLayout& layout, const std::vector<std::vector<Way>>& ways) : layout_(layout), ways_(ways) {
    for (int band = layout.count() - 1; band >= 0; --band)
      least_from_[band] = least_from_[band + 1] + std::ranges::min(ways[band], {}, &Way::cost).cost;
    extend(0, 0, std::nullopt, 0);
  }

  double least_cost() const { return least_; }

 private:
  void extend(int band, int codebook, std::optional<int> scalefactor, double cost) {
    if (cost + least_from_[band] >= least_) return;
    if (band == layout_.count()) {
      least_ = cost;
      return;
    }
    for (const Way& way : ways_[band]) {
      const bool starts_section = band % layout_.info.max_sfb == 0 || way.codebook != codebook;
      const int delta = way.scalefactor && scalefactor ? *way.scalefactor - *scalefactor : 0;
      const double side_bits =
          (starts_section ? layout_.section_bits() : 0) + (way.codebook == kZeroCodebook ? 0 : scalefactor_bits(delta));
      extend(band + 1, way.codebook, way.scalefactor ? way.scalefactor : scalefactor, cost + way.cost + side_bits);
    }
  }

  const BandLayout& layout_;
  const std::vector<std::vector<Way>>& ways_;
  std::array<double, search::kMaxBands + 1> least_from_{};
  double least_ = INFINITY;
};

struct Channel {
  Channel(const BandLayout& band_layout, std::span<const BandRecipe> recipes, std::mt19937& random)
      : layout(band_layout) {
    draw_bands(layout.all_edges(), recipes, random, target.lines.data(), target.terms);
  }

  std::span<const float> lines(int band) const { return band_of(target.lines, layout.edges, band); }

  /// In each codebook that can code them: the band's values at a scalefactor, or else zeros.
  void add_ways(int band, std::optional<int> scalefactor, std::vector<Way>& ways) const {
    const int step = scalefactor.value_or(kMaxScalefactor) - kScalefactorOffset;
    std::vector<int32_t> values = quantise_exactly(lines(band), step, kTuning.rounding_offset);
    const double distortion = true_distortion(target.terms, band, lines(band), values, step);
    for (size_t i = 0; i < values.size(); ++i) values[i] *= lines(band)[i] < 0 ? -1 : 1;
    for (int codebook = scalefactor ? 1 : 0; codebook <= kEscapeCodebook; ++codebook) {
      const double bits = spectrum_bits(codebook, values);
      if (std::isfinite(bits)) ways.push_back({codebook, scalefactor, distortion + bits});
    }
  }

  /// Of all paths through the trials that the search placed.
  double least_cost(const Trellis& trellis) const {
    std::vector<std::vector<Way>> ways(layout.count());
    for (int band = 0; band < layout.count(); ++band) {
      add_ways(band, std::nullopt, ways[band]);
      for (int trial = 0; trial < search::kTrials; ++trial)
        add_ways(band, trellis.columns[band].first_scalefactor + trial, ways[band]);
      std::ranges::sort(ways[band], {}, &Way::cost);
    }
    return BruteForce(layout, ways).least_cost();
  }

  /// The true distortion, and the bits that are written for sections, scalefactors and values.
  double cost(const ChannelCoding& coding) const {
    constexpr int kGlobalGainAndFlagBits = 8 + 3;
    ChannelStream stream;
    stream.info = layout.info;
    store_channel(target.lines, layout, kParameters.bands(layout.info.window_sequence), coding, stream);
    BitWriter writer;
    write_channel_stream(writer, kParameters, true, stream);
    auto total = static_cast<double>(writer.position() - kGlobalGainAndFlagBits);
    for (int band = 0; band < layout.count(); ++band) {
      total += true_distortion(target.terms, band, lines(band), band_of(coding.magnitudes, layout.edges, band),
                               coding.bands[band].value - kScalefactorOffset);
    }
    return total;
  }

  BandLayout layout;
  ChannelTarget target;
};

TEST_CASE("the trellis finds what brute force does, or nearly so where bands are dropped") {
  // Where all bands are coded it only approximates the noise and the signs. But a path must pass through the trials of
  // a band that it drops, which misprices the next scalefactor if the steps differ as wildly as they do here.
  struct Range {
    double least_snr_db, most_snr_db;
    double mean_excess_bits, most_excess_bits;
  };
  const Range range = GENERATE(Range{12, 45, 0.1, 1}, Range{-10, 15, 3.5, 18});
  constexpr int kCases = 40;
  const auto trellis = std::make_unique<Trellis>();
  for_each_target([&] {
    std::mt19937 random(1);
    double total_excess = 0;
    double most_excess = 0;
    for (int i = 0; i < kCases; ++i) {
      const Channel channel(small_layout(i % 2 == 1), random_recipes(6, range.least_snr_db, range.most_snr_db, random),
                            random);
      ChannelCoding coding{};
      trellis_search(channel.target, channel.layout, 0, kTuning, *trellis, coding);
      const double excess = channel.cost(coding) - channel.least_cost(*trellis);
      REQUIRE(excess > -1e-3);
      total_excess += excess;
      most_excess = std::max(most_excess, excess);
    }
    CHECK(total_excess / kCases < range.mean_excess_bits);
    CHECK(most_excess < range.most_excess_bits);
  });
}

TEST_CASE("the trellis has a lower true cost than the quick search") {
  std::mt19937 random(2);
  BandLayout layout;
  layout.info.max_sfb = 40;
  layout.arrange(kParameters.long_bands);
  const auto trellis = std::make_unique<Trellis>();
  double quick = 0, normal = 0;
  for (int i = 0; i < 10; ++i) {
    const Channel channel(layout, random_recipes(layout.count(), -5, 20, random), random);
    ChannelCoding coding{};
    quick_search(channel.target, layout, 0, kTuning, coding);
    quick += channel.cost(coding);
    trellis_search(channel.target, layout, 0, kTuning, *trellis, coding);
    normal += channel.cost(coding);
  }
  CHECK(normal < quick);
  CHECK(quick < 1.15 * normal);
}

TEST_CASE("both searches keep intensity stereo, and substitute noise where that is cheap") {
  std::mt19937 random(3);
  Channel channel(small_layout(true), random_recipes(6, 10, 15, random), random);
  channel.target.intensity_position[2] = -7;
  channel.target.terms.substitution_price[3] = 100;
  channel.target.terms.substitution_price[4] = 0;
  Tuning tuning;
  tuning.peak_substitution_price = 0;
  ChannelCoding coding{};
  SECTION("quick") { quick_search(channel.target, channel.layout, 0, tuning, coding); }
  SECTION("trellis") {
    trellis_search(channel.target, channel.layout, 0, tuning, *std::make_unique<Trellis>(), coding);
  }
  CHECK((coding.bands[2].codebook == kIntensityInPhase && coding.bands[2].value == -7));
  CHECK(has_spectral_data(coding.bands[3].codebook));
  CHECK(coding.bands[4].codebook == kNoiseCodebook);
  CHECK(coding.bands[4].value == std::lround(2 * std::log2(channel.target.terms.energy[4] / 5)));
}

TEST_CASE("no other sections take fewer bits") {
  constexpr int kLargest[] = {0, 0, 1, 1, 2, 4, 7, 12, 40};
  std::mt19937 random(4);
  for (int i = 0; i < 100; ++i) {
    const BandLayout layout = small_layout(i % 2 == 1);
    ChannelCoding coding{};
    std::vector<std::vector<Way>> ways(layout.count());
    for (int band = 0; band < layout.count(); ++band) {
      const auto own = band_of(coding.magnitudes, layout.edges, band);
      const int largest = kLargest[random() % std::size(kLargest)];
      for (int32_t& magnitude : own) magnitude = static_cast<int32_t>(random() % (largest + 1) / (1 + random() % 2));
      for (int codebook = 0; codebook <= kEscapeCodebook; ++codebook)
        ways[band].push_back({codebook, std::nullopt, mean_spectrum_bits(codebook, own) - escape_bits(own)});
    }
    const double least = BruteForce(layout, ways).least_cost();
    CHECK(choose_sections(layout, coding) + layout.count() * scalefactor_bits(0) == Approx(least));
    for (int band = 0; band < layout.count(); ++band) ways[band] = {ways[band][coding.bands[band].codebook]};
    CHECK(BruteForce(layout, ways).least_cost() == Approx(least));
  }
}

TEST_CASE("the estimates are near the best step, cost and bits that true coding finds") {
  // At high ratios the estimates are too low, as they do not know that escape sequences waste bits.
  struct Case {
    double snr_db, most_steps_off, most_share_off;
  };
  const Case limits = GENERATE(Case{3, 1.5, 0.1}, Case{6, 1, 0.1}, Case{12, 1, 0.06}, Case{20, 1, 0.06},
                               Case{30, 2.2, 0.13}, Case{45, 3, 0.25});
  constexpr uint16_t kOffsets[] = {0, 32};
  constexpr int kCases = 30;
  BandLayout layout;
  layout.info.max_sfb = 1;
  layout.arrange({kOffsets});
  std::mt19937 random(5);
  double step_miss = 0, estimated_cost = 0, least_cost = 0, estimated_bits = 0, best_bits = 0;
  for (int i = 0; i < kCases; ++i) {
    const Channel channel(layout, std::array{BandRecipe{60, limits.snr_db}}, random);
    search::BandEstimates estimates;
    search::BitDemand demand;
    search::estimate_bands(channel.target.terms, 0, kTuning, estimates);
    search::add_bit_demand(channel.target.terms, kTuning, demand);
    std::vector<Way> ways;
    for (int step = 0; step < 55; ++step) channel.add_ways(0, kScalefactorOffset + step, ways);
    const Way best = std::ranges::min(ways, {}, &Way::cost);
    const int step = *best.scalefactor - kScalefactorOffset;
    const auto magnitudes = quantise_exactly(channel.lines(0), step, kTuning.rounding_offset);
    step_miss += (estimates.step[0] - static_cast<float>(step)) / kCases;
    estimated_cost += estimates.coded[0] - kTuning.band_side_bits;
    least_cost += best.cost;
    estimated_bits += demand.bits_at(0) - kTuning.band_side_bits;
    best_bits += best.cost - true_distortion(channel.target.terms, 0, channel.lines(0), magnitudes, step);
  }
  CAPTURE(limits.snr_db);
  CHECK(std::abs(step_miss) < limits.most_steps_off);
  CHECK(estimated_cost / least_cost == Approx(1).margin(limits.most_share_off));
  CHECK(estimated_bits / best_bits == Approx(1).margin(limits.most_share_off));
}

}  // namespace
}  // namespace sone::test
