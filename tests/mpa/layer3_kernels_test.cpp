// The kernels of the Layer III searches against scalar references, on every target; and the search of a granule as a
// whole against its true cost.
#include <bit>
#include <cmath>
#include <memory>
#include <numbers>

#include "encoder/mpa/layer3/granule_search.h"
#include "encoder/mpa/layer3/region_kernels.h"
#include "encoder/mpa/layer3/scalefactor_kernels.h"
#include "tests/mpa/pair_bits.h"
#include "tests/support/targets.h"
#include "tests/support/true_cost.h"

namespace sone::test {
namespace {

using namespace mpa;
using namespace mpa::layer3;
using search::kTrials;

StreamPlan plan_with(Effort effort) {
  StreamPlan plan;
  plan.header = *header_for(3, 44100);
  plan.config.effort = effort;
  plan.bandwidth_hz = 19000;
  return plan;
}

TEST_CASE("each trial's bits are counted in every Layer III table") {
  constexpr int kLines = 14;
  const int finest_largest = GENERATE(8, 20, 300, kMaxQuantised);
  std::mt19937 random(1);
  const auto magnitudes = std::make_unique<search::TrialMagnitudes>();
  std::array<std::vector<int32_t>, kTrials> by_trial;
  PieceState piece{};
  for (int i = 0; i < kLines; ++i) {
    const int finest = static_cast<int>(random() % (finest_largest + 1));
    for (int trial = 0; trial < kTrials; ++trial) {
      by_trial[trial].push_back((*magnitudes)[i][trial] = finest / (trial + 1));
      piece.trials.largest[trial] = static_cast<float>(std::ranges::max(by_trial[trial]));
    }
  }
  for_each_target([&] {
    count_table_bits(*magnitudes, kLines, piece);
    for (int trial = 0; trial < kTrials; ++trial) {
      float least = piece.column_bits[0][trial];  // an estimate for count1
      for (int column = 1; column < kEscapeCountColumn; ++column) {
        CAPTURE(trial, column);
        PairTable table = kPairTables[kColumnTables[column]];
        while (table.linbits > 0 && std::ranges::max(by_trial[trial]) >= kEscape + (1 << table.linbits))
          ++table.linbits;
        const float wanted = std::min(static_cast<float>(pair_bits(table, by_trial[trial])), kUncodable);
        CHECK(std::min(piece.column_bits[column][trial], kUncodable) == wanted);
        least = std::min(least, wanted);
      }
      CHECK(piece.least_bits[trial] == least);
    }
  });
}

TEST_CASE("every region that the syntax allows is priced in its best table") {
  std::mt19937 random(2);
  const int end = GENERATE(2, 130, kGranuleLines);
  const BandLayout layout = band_layout(*header_for(3, 44100), {});
  Magnitudes magnitudes{};
  for (int i = 0; i < end; ++i)
    magnitudes[i] = i >= 60 && i < 110 ? 0 : static_cast<int>(random() % (2 + 900 / (1 + i)));
  for_each_target([&] {
    for (const int limit : {0, 1, 20}) {
      int wanted = end;
      while (wanted > 0 && std::max(magnitudes[wanted - 2], magnitudes[wanted - 1]) <= limit) wanted -= 2;
      CHECK(end_of_pairs_above(magnitudes, end, limit) == wanted);
    }
    PairSums sums;
    RegionBits bits;
    sum_pair_bits(magnitudes, layout, end, sums);
    price_regions(magnitudes, sums, bits);
    REQUIRE(sums.edges[sums.bands] == end);
    const auto wanted = [&](int first, int last) {
      const auto own = std::span(magnitudes).subspan(sums.edges[first], sums.edges[last] - sums.edges[first]);
      CHECK(largest_magnitude(magnitudes, sums.edges[first], sums.edges[last]) ==
            (own.empty() ? 0 : std::ranges::max(own)));
      return static_cast<float>(least_pair_bits(own));
    };
    for (int second = 2; second <= sums.bands; ++second) CHECK(bits.region2[second] == wanted(second, sums.bands));
    for (int first = 1; first <= std::min(kMostRegion0Bands, sums.bands - 1); ++first) {
      CHECK(bits.region0[first] == wanted(0, first));
      for (int bands = 1; bands <= std::min(kMostRegion1Bands, sums.bands - first); ++bands)
        CHECK(bits.region1[first][bands] == wanted(first, first + bands));
    }
  });
}

TEST_CASE("each global gain is priced with every band's best scalefactor") {
  std::mt19937 random(3);
  const auto costs = std::make_unique<StepCosts>();
  costs->used_bands = GENERATE(13, 22);
  for (auto& row : costs->rows) std::ranges::generate(row, [&] { return static_cast<float>(random() % 50); });
  Scalefactors shareable{};
  std::ranges::generate(shareable, [&] { return static_cast<uint8_t>(random() % 8); });
  const ScalefactorProblem problem{*costs, &shareable, false, kScfsiBandEdges};
  const SharedFields fields{StepCosts::kColumns - 11, GENERATE(0, 1), true, {}};
  const auto cost_of = [&](int gain, int band, int scalefac) {
    const int column = fields.column + gain - (2 << fields.scalefac_scale) * (scalefac + kPretab[band]);
    return band < costs->used_bands ? costs->rows[band][column] : 0;
  };
  const auto partition_cost = [&](int gain, int partition, int slen) {
    float own = 0;
    float shared = 0;
    for (int band = kScfsiBandEdges[partition]; band < kScfsiBandEdges[partition + 1]; ++band) {
      float least = kNever;
      for (int scalefac = 0; scalefac < 1 << slen; ++scalefac) least = std::min(least, cost_of(gain, band, scalefac));
      own += least + static_cast<float>(slen);
      shared += cost_of(gain, band, shareable[band]);
    }
    return std::min(own, shared);
  };
  for_each_target([&] {
    GainCosts gains;
    price_gains(problem, fields, 0, kSlen, gains);
    for (int gain = 0; gain < kGainsAtOnce; ++gain) {
      float least = kNever;
      for (const SlenPair& slen : kSlen) {
        float total = cost_of(gain, kScfsiBandEdges.back(), 0);
        for (int partition = 0; partition < kPartitions; ++partition)
          total += partition_cost(gain, partition, slen[partition / 2]);
        least = std::min(least, total);
      }
      CHECK(gains.total[gain] == least);
    }
  });
}

/// As price_steps() describes it.
double cost_at_step(const PieceState& piece, double lines, int step, double noise_exponent) {
  if (step < piece.finest_step) return INFINITY;
  const int trial = std::clamp(step - piece.first_step, 0, kTrials - 1);
  const int coarser = step - piece.first_step - trial;
  const double bits = piece.bits[trial] - kBitsPerStep * lines * coarser;
  return piece.trials.distortion[trial] * std::exp2(kLog2NoisePerStep * noise_exponent * coarser) +
         (coarser == 0 ? bits : std::max<double>(bits, piece.zero_bits));
}

TEST_CASE("estimated trials, and each band's cost at each step, follow their formulas") {
  constexpr int kFirstColumn = 56;
  const StreamPlan plan = plan_with(Effort::fast);
  const Pieces layout(plan, GENERATE(false, true));
  const double exponent = plan.tuning.noise_exponent;
  std::mt19937 random(4);
  GranuleLines lines;
  search::BandTerms terms;
  draw_bands(layout.edges, random_recipes(layout.count(), 0, 20, random), random, lines.data(), terms);
  std::vector<PieceState> pieces(layout.count());
  for (PieceState& piece : pieces) {
    piece.is_tried = random() % 5 != 0;
    piece.first_step = static_cast<int>(random() % 120) - 70;
    piece.finest_step = piece.first_step - 20;
    piece.dropped = 900;
    piece.zero_bits = 2;
  }
  const auto costs = std::make_unique<StepCosts>();
  costs->top_step = 40;
  for_each_target([&] {
    estimate_trials(terms, plan.tuning, pieces);
    price_steps(layout, *costs, kFirstColumn, plan.tuning.noise_exponent, pieces);
    sum_step_costs(layout, pieces, kFirstColumn, *costs);
    std::vector<std::array<double, StepCosts::kColumns>> wanted(layout.layout.count);
    for (int index = 0; index < layout.count(); ++index) {
      const PieceState& piece = pieces[index];
      const double n = terms.lines[index];
      for (int trial = 0; trial < kTrials && piece.is_tried; ++trial) {
        const double mean = terms.companded_sum[index] / n * std::exp2(-3.0 / 16 * (piece.first_step + trial));
        const double growth = std::exp2(kLog2NoisePerStep * exponent * (trial - kMiddleTrial));
        REQUIRE(piece.trials.distortion[trial] ==
                Approx(growth * n / (2 * std::numbers::ln2 * exponent)).epsilon(1e-3));
        REQUIRE(piece.bits[trial] ==
                Approx(n / 2 * std::log2(1 + plan.tuning.mp3_bit_estimate * mean * mean)).margin(0.02));
      }
      for (int column = kFirstColumn; column < StepCosts::kColumns; ++column) {
        const double coded = piece.is_tried ? cost_at_step(piece, n, costs->step_of(column), exponent) : INFINITY;
        wanted[layout[index].band][column] += std::min<double>(coded, piece.silent_cost());
      }
    }
    for (size_t band = 0; band < wanted.size(); ++band) {
      for (int column = kFirstColumn; column < StepCosts::kColumns; ++column)
        REQUIRE(costs->rows[band][column] == Approx(wanted[band][column]).epsilon(1e-3));
    }
  });
}

struct Granule {
  Granule(const Pieces& granule_pieces, std::mt19937& random) : pieces(granule_pieces) {
    std::vector<BandRecipe> recipes;
    for (int piece = 0; piece < pieces.count(); ++piece) {
      const double height = static_cast<double>(piece) / pieces.count();
      recipes.push_back(
          {60 - 30 * height + static_cast<double>(random() % 6), 22 - 24 * height + static_cast<double>(random() % 6)});
    }
    draw_bands(pieces.edges, recipes, random, target.lines.data(), target.terms);
    target.pieces = &pieces;
    target.block_type = pieces.windows == 1 ? BlockType::normal : BlockType::short_windows;
  }

  int step(const CodedChannel& coded, int piece) const {
    return step_of(coded.info, pieces.layout.bands[pieces[piece].band], coded.data.scalefac[pieces[piece].band]);
  }

  /// The true distortion and bits, with the side information of `coded` and the best regions.
  double cost(const CodedChannel& coded, const Magnitudes& magnitudes) const {
    GranuleInfo info = coded.info;
    double total = coded.part2_bits + choose_regions(magnitudes, pieces.layout, RegionSplit::best, info).bits;
    for (int piece = 0; piece < pieces.count(); ++piece) {
      total += true_distortion(target.terms, piece, band_of(target.lines, pieces.edges, piece),
                               band_of(magnitudes, pieces.edges, piece), step(coded, piece));
    }
    return total;
  }

  /// With the steps of `coded`, and plain rounding.
  double requantised_cost(const CodedChannel& coded) const {
    Magnitudes magnitudes{};
    for (int piece = 0; piece < pieces.count(); ++piece) {
      std::ranges::copy(
          quantise_exactly(band_of(target.lines, pieces.edges, piece), step(coded, piece), Tuning().rounding_offset),
          &magnitudes[pieces.edges[piece]]);
    }
    return cost(coded, magnitudes);
  }

  /// The least requantised_cost() of all that differ from `coded` in global_gain or in one scalefactor.
  double best_neighbour(const Header& header, const CodedChannel& coded) const {
    double least = INFINITY;
    for (const int change : {-2, -1, 1, 2}) {
      CodedChannel other = coded;
      other.info.global_gain += change;
      least = std::min(least, requantised_cost(other));
      for (int band = 0; band < pieces.layout.scalefactor_count(); ++band) {
        if (coded.data.scalefac[band] + change < 0) continue;
        other = coded;
        other.data.scalefac[band] = static_cast<uint8_t>(other.data.scalefac[band] + change);
        const std::optional<int> bits = fit_scalefac_compress(header, 0, other.data.scalefac, {}, other.info);
        other.part2_bits = bits.value_or(0);
        if (bits) least = std::min(least, requantised_cost(other));
      }
    }
    return least;
  }

  const Pieces& pieces;
  ChannelTarget target;
};

TEST_CASE("no neighbouring side information does 1% better than a granule's search") {
  const bool is_short = GENERATE(false, true);
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  const StreamPlan plan = plan_with(Effort::normal);
  const Pieces pieces(plan, is_short);
  const Granule granule(pieces, random);
  const auto memory = std::make_unique<SearchMemory>();
  const auto true_cost = [&](const CodedChannel& coded) {
    Magnitudes magnitudes{};
    std::ranges::transform(coded.data.is, magnitudes.begin(), [](int is) { return std::abs(is); });
    return granule.cost(coded, magnitudes);
  };
  CodedChannel coded;
  CodedChannel fast;
  search_channel(plan, granule.target, 0, nullptr, *memory, coded);
  search_channel(plan_with(Effort::fast), granule.target, 0, nullptr, *memory, fast);
  const double cost = true_cost(coded);
  CHECK(cost / granule.best_neighbour(plan.header, coded) < 1.01);
  CHECK(true_cost(fast) / cost > 0.995);
  CHECK(true_cost(fast) / cost < 1.1);
}

}  // namespace
}  // namespace sone::test
