// The parts of the Layer III encoder, each against a slow search or the standard's text.
#include <cmath>
#include <random>

#include "codec/mpa/layer3_huffman.h"
#include "codec/mpa/tables.h"
#include "encoder/mpa/layer3/iteration_loops.h"
#include "encoder/mpa/layer3/regions.h"
#include "encoder/mpa/layer3/scalefactors.h"
#include "tests/mpa/pair_bits.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

using namespace mpa;
using namespace mpa::layer3;

/// They fall with frequency from about `largest`, and end at a random line.
Magnitudes random_magnitudes(std::mt19937& random, double largest) {
  Magnitudes magnitudes{};
  const int end = std::min<int>(random() % 700, kGranuleLines);
  std::exponential_distribution<double> spread(3);
  for (int i = 0; i < end; ++i)
    magnitudes[i] = std::min(static_cast<int>(spread(random) * (1.5 + largest * std::exp(-i / 50.0))), kMaxQuantised);
  return magnitudes;
}

int big_value_bits(const Magnitudes& magnitudes, const BandLayout& layout, const GranuleInfo& info) {
  const auto ends = region_ends(layout, info);
  const auto bits = [&](int first, int end) {
    return least_pair_bits(std::span(magnitudes).subspan(first, end - first));
  };
  return bits(0, ends[0]) + bits(ends[0], ends[1]) + bits(ends[1], ends[2]);
}

TEST_CASE("the counted bits are those written, and the values come back") {
  for_each_target([] {
    std::mt19937 random(1);
    for (int trial = 0; trial < 200; ++trial) {
      const Header header = *header_for(3, sample_rates_hz(3)[trial % 9]);
      GranuleInfo info{.block_type = static_cast<BlockType>(trial % 4)};
      const BandLayout& layout = band_layout(header, info);
      const Magnitudes magnitudes = random_magnitudes(random, std::pow(3, trial % 11) - 1);
      const HuffmanCode code =
          choose_regions(magnitudes, layout, trial % 8 < 4 ? RegionSplit::best : RegionSplit::thirds, info);
      GranuleData data{.count1 = code.count1};
      apply_signs(magnitudes, noise(kGranuleLines, trial).data(), data);
      BitWriter writer;
      write_huffman_code(layout, info, data, writer);
      REQUIRE(static_cast<int>(writer.position()) == code.bits);
      GranuleData read;
      REQUIRE(read_huffman_code(BitReader(writer.bytes()), writer.position(), layout, info, read));
      REQUIRE(std::equal(read.is.begin(), read.is.end(), magnitudes.begin(),
                         [](int is, int magnitude) { return std::abs(is) == magnitude; }));
      REQUIRE(read == data);
    }
  });
}

TEST_CASE("no other regions and tables take fewer bits") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const Magnitudes magnitudes = random_magnitudes(random, 2 * trial);
    GranuleInfo info;
    const BandLayout& layout = band_layout(*header_for(3, 44100), info);
    choose_regions(magnitudes, layout, RegionSplit::best, info);
    const int chosen = big_value_bits(magnitudes, layout, info);
    int least = kTooManyBits;
    for (info.region0_count = 0; info.region0_count < 16; ++info.region0_count) {
      for (info.region1_count = 0; info.region1_count < 8; ++info.region1_count)
        least = std::min(least, big_value_bits(magnitudes, layout, info));
    }
    CHECK(chosen == least);
  }
}

/// Each band has a bumpy valley around a step of its own.
std::unique_ptr<StepCosts> random_step_costs(std::mt19937& random, int bands, int depth) {
  auto costs = std::make_unique<StepCosts>();
  costs->top_step = 20;
  costs->gains = StepCosts::kGains;
  costs->used_bands = bands;
  for (int band = 0; band < bands; ++band) {
    const int best = StepCosts::kColumns - 12 - static_cast<int>(random() % depth);
    const int slope = 1 + band / 4;
    for (int column = 0; column < StepCosts::kColumns; ++column)
      costs->rows[band][column] = static_cast<float>(std::abs(column - best) * slope + random() % 4);
  }
  return costs;
}

float cost_at(const StepCosts& costs, const Header& header, const GranuleInfo& info, int band, int scalefac) {
  return costs.rows[band][step_of(info, band_layout(header, info).bands[band], scalefac) - costs.step_of(0)];
}

/// With every band at its best for the side information in `info`.
float least_cost_with(const StepCosts& costs, const Header& header, const GranuleInfo& info,
                      const Scalefactors* shareable) {
  const ScalefactorPartitions partitions = scalefactor_partitions(header, info, 0);
  float total = 0;
  int band = 0;
  for (int i = 0; i < 4; ++i) {
    float own = 0;
    float shared = 0;
    for (const int end = band + partitions.sizes[i]; band < end; ++band) {
      float least = kTooManyBits;
      for (int scalefac = 0; scalefac < 1 << partitions.slen[i]; ++scalefac)
        least = std::min(least, cost_at(costs, header, info, band, scalefac));
      own += least + static_cast<float>(partitions.slen[i]);
      shared += shareable != nullptr ? cost_at(costs, header, info, band, (*shareable)[band]) : kTooManyBits;
    }
    total += std::min(own, shared);
  }
  for (; band < costs.used_bands; ++band) total += cost_at(costs, header, info, band, 0);
  return total;
}

float least_cost(const StepCosts& costs, const Header& header, GranuleInfo info, const Scalefactors* shareable) {
  float least = kTooManyBits;
  for (int choice = 0; choice < 4 * StepCosts::kGains; ++choice) {
    info.global_gain = costs.top_step + kGainOfUnitStep - choice / 4;
    info.scalefac_scale = choice % 2;
    info.preflag = choice % 4 >= 2;
    const int first = header.is_lsf() && info.preflag ? 500 : 0;
    const int end = !header.is_lsf() ? 16 : info.preflag ? 512 : 400;
    for (info.scalefac_compress = first; info.scalefac_compress < end && !(info.preflag && info.is_short());
         ++info.scalefac_compress) {
      least = std::min(least, least_cost_with(costs, header, info, shareable));
    }
  }
  return least;
}

TEST_CASE("no other side information gives the steps a lower cost") {
  std::mt19937 random(3);
  Scalefactors before{};
  for (int trial = 0; trial < 14; ++trial) {
    const Header header = *header_for(3, trial < 12 ? 44100 : 22050);
    const GranuleInfo blank{.block_type = trial % 4 == 3 ? BlockType::short_windows : BlockType::normal};
    const Scalefactors* shareable = trial % 4 == 1 && !header.is_lsf() ? &before : nullptr;
    if (trial % 4 == 1) random.seed(trial - 1);  // the valleys of the granule before
    if (trial % 4 == 0) random.seed(trial);
    const auto costs = random_step_costs(random, band_layout(header, blank).count, 3 + trial / 4 * 14);
    const float least = least_cost(*costs, header, blank, shareable);
    ScalefactorChoice choice;
    for_each_target([&] {
      GranuleInfo info = blank;
      choice = choose_scalefactors(header, *costs, shareable, info);
      auto cost = static_cast<float>(choice.part2_bits);
      for (int band = 0; band < costs->used_bands; ++band)
        cost += cost_at(*costs, header, info, band, choice.scalefac[band]);
      CHECK(cost == least_cost_with(*costs, header, info, shareable));
      CHECK((blank.is_short() ? cost <= least : cost == least));  // subblock_gain can only help
      CHECK(choice.scfsi[2] == (shareable != nullptr));
    });
    before = choice.scalefac;
  }
}

/// Noise whose every band may have distortion at a given share of its power.
LoopTarget noise_target(float allowed_share, uint32_t seed = 1) {
  constexpr float kAmplitude = 1000;
  LoopTarget target;
  std::ranges::copy(noise(kGranuleLines, seed, kAmplitude), target.lines.begin());
  target.xmin.fill(allowed_share * kAmplitude * kAmplitude / 3);
  return target;
}

const Header kMpeg1 = *header_for(3, 44100);

CodedChannel run_loops(const LoopTarget& target, int max_bits) {
  CodedChannel coded;
  run_iteration_loops(kMpeg1, target, max_bits, {}, coded);
  return coded;
}

/// xfsf of C.1.5.4.3.3.
double distortion(const LoopTarget& target, const CodedChannel& coded, int sb) {
  const Band& band = band_layout(kMpeg1, coded.info).bands[sb];
  const double step = std::exp2(step_of(coded.info, band, coded.data.scalefac[sb]) / 4.0);
  double total = 0;
  for (int i = band.start; i < band.end(); ++i)
    total += std::pow(std::abs(target.lines[i]) - std::pow(std::abs(coded.data.is[i]), 4.0 / 3) * step, 2);
  return total / band.width;
}

TEST_CASE("the inner loop takes the finest step that fits, and quantises as C.1.5.4.4.1 says") {
  const LoopTarget target = noise_target(10);
  const int max_bits = GENERATE(700, 1500, 4000);
  const CodedChannel coded = run_loops(target, max_bits);
  CHECK(coded.info.part2_3_length <= max_bits);
  CHECK(coded.data.scalefac == Scalefactors{});
  const auto ix = [&](int i, int global_gain) {
    return std::lround(std::pow(std::abs(target.lines[i]) / std::exp2((global_gain - kGainOfUnitStep) / 4.0), 0.75) -
                       0.0946);
  };
  Magnitudes finer{};
  int mismatches = 0;
  for (int i = 0; i < kGranuleLines; ++i) {
    mismatches += coded.data.is[i] != (target.lines[i] < 0 ? -1 : 1) * ix(i, coded.info.global_gain) ? 1 : 0;
    finer[i] = static_cast<int32_t>(ix(i, coded.info.global_gain - 1));
  }
  CHECK(mismatches == 0);
  GranuleInfo info;
  CHECK(choose_regions(finer, band_layout(kMpeg1, info), RegionSplit::thirds, info).bits > max_bits);
}

TEST_CASE("the outer loop amplifies the bands with too much distortion") {
  LoopTarget target = noise_target(10);
  SECTION("until it is allowed") {
    target.xmin[5] /= 1e4F;
    const CodedChannel coded = run_loops(target, 1500);
    CHECK(distortion(target, coded, 5) <= target.xmin[5]);
    CHECK(std::ranges::count(coded.data.scalefac, 0) == kMaxBands - 1);
    CHECK((coded.info.scalefac_scale == 0 && !coded.info.preflag));
  }
  SECTION("with scalefac_scale, up to the limit of the scalefactor") {
    target.xmin[12] = 0;
    const CodedChannel coded = run_loops(target, 1500);
    CHECK((coded.info.scalefac_scale == 1 && coded.data.scalefac[12] == 7 && coded.info.part2_3_length <= 1500));
  }
  SECTION("by preemphasis if the upper four have") {
    for (int sb = 17; sb <= 20; ++sb) target.xmin[sb] /= 300;
    CHECK(run_loops(target, 1500).info.preflag);
  }
  SECTION("but not all of them") {
    target.xmin.fill(0);
    CHECK(run_loops(target, 1500).data.scalefac == Scalefactors{});
  }
  SECTION("except those that scfsi takes from the first granule") {
    CodedChannel first;
    first.data.scalefac[1] = 3;
    CodedChannel second{.info = {}, .data = {}, .scfsi = {true, false, false, false}};
    target.xmin[2] = target.xmin[7] = 0;
    run_iteration_loops(kMpeg1, target, 1500, first, second);
    CHECK((second.data.scalefac[1] == 3 && second.data.scalefac[2] == 0 && second.data.scalefac[7] == 15));
  }
}

TEST_CASE("scfsi follows the criteria of C.1.5.4.2.3") {
  using Scfsi = std::array<bool, 4>;
  const LoopTarget first = noise_target(0.1F);
  LoopTarget second = noise_target(0.1F, 2);
  CHECK(choose_scfsi(kMpeg1, first, second) == Scfsi{true, true, true, true});
  second.xmin[7] *= 1024;
  for (int i = 162; i < 418; ++i) second.lines[i] *= 4;
  CHECK(choose_scfsi(kMpeg1, first, second) == Scfsi{true, false, true, false});
  second.block_type = BlockType::short_windows;
  CHECK(choose_scfsi(kMpeg1, first, second) == Scfsi{});
  CHECK(choose_scfsi(kMpeg1, LoopTarget{}, LoopTarget{}) == Scfsi{});
}

TEST_CASE("the reservoir is shared out as C.1.5.4.2.2 says") {
  CHECK(max_bits_for(250, 700, 2000, 4000) == 700);
  CHECK(max_bits_for(250, 700, 3500, 4000) == 700 + 300);
  CHECK(max_bits_for(400, 700, 2000, 4000) == 1240);
  CHECK(max_bits_for(2000, 700, 2000, 4000) == 700 + 1200);
}

}  // namespace
}  // namespace sone::test
