// The standard's psychoacoustic models against its text: worked examples, and the tables that they replace by rules.
#include <cmath>
#include <iterator>
#include <sstream>

#include "codec/format.h"
#include "codec/mpa/tables.h"
#include "encoder/mpa/layer12/iso_allocator.h"
#include "psycho/iso/block_model2.h"
#include "psycho/iso/subband_model2.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using namespace psycho::iso;

constexpr int kRate = 44100;
constexpr size_t kLength = 12000;

std::vector<float> tone_on_line(int line, float amplitude) {
  return sine(kLength, line * kRate / 1024.0, kRate, amplitude);
}

SubbandValues settled_model2(const std::vector<float>& pcm) {
  SubbandModel2 model(kRate);
  for (int call = 0; call < SubbandModel2::kMemoryCalls; ++call) model.signal_to_mask_db(&pcm[1000 + 576 * call]);
  return model.signal_to_mask_db(&pcm[1000 + 576 * SubbandModel2::kMemoryCalls]);
}

BlockModel2 block_model(BlockModel2::Standard standard) {
  if (standard == BlockModel2::Standard::aac)
    return {standard, kRate, {0, 32, 64, 96, 128, 1024}, {0, 4, 8, 12, 16, 128}};
  const auto& long_edges = mpa::kLongBandEdges[0];
  const auto& short_edges = mpa::kShortBandEdges[0];
  return {standard,
          kRate,
          {std::begin(long_edges), std::end(long_edges)},
          {std::begin(short_edges), std::end(short_edges)}};
}

/// The rows of numbers under a table's heading in the standard.
std::vector<std::vector<double>> table_in_text(const std::string& name) {
  static const std::vector<uint8_t> bytes = read_file(data_path("specs/iso-11172-3.md"));
  const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  const size_t start = text.find("**Table " + name);
  const size_t end = std::min(text.find("**Table C.", start + 1), text.find("**Table D.", start + 1));
  std::istringstream body(std::string(text.substr(start, end - start)));
  std::vector<std::vector<double>> rows;
  for (std::string line; std::getline(body, line);) {
    if (line.empty() || line.find_first_not_of("0123456789,- \t") != std::string::npos) continue;
    std::erase(line, ' ');
    std::ranges::replace(line, ',', '.');
    std::istringstream cells(line);
    rows.emplace_back(std::istream_iterator<double>(cells), std::istream_iterator<double>());
  }
  return rows;
}

TEST_CASE("model 1 finds a tone and masks around it as D.1 says") {
  Model1 model(2, kRate, 64000);
  model.analyse(&tone_on_line(24, kFullScale / 10)[2000]);
  REQUIRE(model.maskers().size() == 1);
  const Model1::Masker tone = model.maskers()[0];
  CHECK(tone.is_tonal);
  CHECK(tone.k == 24);
  CHECK(tone.level_db == Approx(76 + 10 * std::log10(1.5)).margin(0.01));  // each neighbour has a quarter

  const auto lines = model.lines();
  const double z = lines[23].bark;
  const double at_tone = tone.level_db - 1.525 - 0.275 * z - 4.5;
  const auto dz = [&](int k) { return lines[k - 1].bark - z; };
  CHECK(lines[23].threshold_db == Approx(at_tone).margin(0.01));
  CHECK(lines[25].threshold_db == Approx(at_tone - 17 * dz(26)).margin(0.01));
  CHECK(lines[35].threshold_db == Approx(at_tone - (dz(36) - 1) * (17 - 0.15 * tone.level_db) - 17).margin(0.01));
  CHECK(lines[21].threshold_db == Approx(at_tone + (0.4 * tone.level_db + 6) * dz(22)).margin(0.01));
  CHECK(lines[99].threshold_db == Approx(lines[99].quiet_db).margin(0.01));

  SubbandValues scf_max;
  scf_max.fill(0.1F);
  CHECK(model.signal_to_mask_db(scf_max)[1] == Approx(76 - lines[15].threshold_db).margin(0.01));
}

TEST_CASE("model 1 keeps the louder of two close tones, and one noise masker a critical band") {
  auto pcm = tone_on_line(300, 3000);
  const auto softer = tone_on_line(320, 1000);
  const auto hiss = noise(kLength, 1, 300);
  for (size_t i = 0; i < kLength; ++i) pcm[i] += softer[i] + hiss[i];
  Model1 model(2, kRate, 96000);
  model.analyse(&pcm[2000]);
  const auto count = [&](auto predicate) { return std::ranges::count_if(model.maskers(), predicate); };
  CHECK(count([](const Model1::Masker& masker) { return masker.is_tonal && masker.k == 300; }) == 1);
  CHECK(count([](const Model1::Masker& masker) { return masker.is_tonal && masker.k == 320; }) == 0);
  CHECK(count([](const Model1::Masker& masker) { return !masker.is_tonal; }) == Approx(23).margin(4));
}

TEST_CASE("model 2 predicts tones and not noise") {
  const auto tone = sine(kLength, 5000, kRate, 1000);
  const auto hiss = noise(kLength, 2, 1000);
  SpectrumHistory of_tone(1024);
  SpectrumHistory of_noise(1024);
  for (int call = 0; call < 3; ++call) {
    of_tone.advance(&tone[1000 + 576 * call]);
    of_noise.advance(&hiss[1000 + 576 * call]);
  }
  CHECK(of_tone.unpredictability()[116] < 0.001);
  CHECK(energy(of_noise.unpredictability()) / 513 > 0.4);

  CHECK(settled_model2(hiss)[14] == Approx(5.5).margin(3));  // NMT
  CHECK(settled_model2(tone)[7] > 32.9);                     // TMN, and more as the tone is spread
  CHECK(settled_model2(tone)[20] < -30);
}

TEST_CASE("model 2's thresholds are the required ratio below a flat spectrum") {
  const float unpredictability = GENERATE(0.01F, 0.2F, 0.7F);
  const std::vector<Partition> partitions = {{1, 0, 20, 24.5F, 0}, {1, 0.4F, 0, 24.5F, 0}, {1, 0.8F, 0, 30, 0}};
  PartitionThresholds thresholds(partitions, Spreading::layers_1_2, 5.5F);
  thresholds.compute(std::vector<float>(3, 100), std::vector<float>(3, unpredictability));
  const double tb = std::clamp(-0.299 - 0.43 * std::log(unpredictability), 0.0, 1.0);
  for (size_t b = 0; b < partitions.size(); ++b) {
    const double snr_db = std::max<double>(partitions[b].minval_db, tb * partitions[b].tmn_db + (1 - tb) * 5.5);
    CHECK(10 * std::log10(thresholds.threshold()[b]) == Approx(20 - snr_db).margin(0.001));
  }
}

TEST_CASE("model 2 for blocks lowers the threshold and raises the entropy at an attack") {
  const auto standard = GENERATE(BlockModel2::Standard::layer3, BlockModel2::Standard::aac);
  const int length = standard == BlockModel2::Standard::aac ? 1024 : 576;
  auto pcm = noise(16 * length, 3, 10000);
  for (int i = 0; i < 7 * length; ++i) pcm[i] /= 100;
  std::vector<BlockRatios> blocks(10);
  BlockModel2 model = block_model(standard);
  const float* first_centre = &pcm[BlockModel2::reach_back(length)];
  model.analyse(first_centre, blocks);

  const BlockRatios& attack = blocks[2];
  const BlockRatios& steady = blocks.back();
  CHECK(attack.long_ratio[3] < steady.long_ratio[3] / 10);
  CHECK(attack.long_pe > 2 * steady.long_pe);
  if (standard == BlockModel2::Standard::layer3) {
    CHECK(attack.long_pe > BlockModel2::kLayer3SwitchPe);
    CHECK(steady.long_pe < BlockModel2::kLayer3SwitchPe);
    CHECK(10 * std::log10(steady.short_ratio[1][9]) == Approx(-7).margin(2));
  }

  BlockRatios again;
  model.analyse(first_centre + 2 * length, std::span(&again, 1));
  CHECK(again.long_pe == attack.long_pe);
  CHECK(again.short_pe == attack.short_pe);
}

TEST_CASE("Layer II's transmission patterns share close scalefactors") {
  using Three = std::array<uint8_t, 3>;
  CHECK(mpa::layer12::transmission_pattern({10, 20, 30}) == Three{10, 20, 30});
  CHECK(mpa::layer12::transmission_pattern({10, 20, 19}) == Three{10, 19, 19});
  CHECK(mpa::layer12::transmission_pattern({10, 11, 9}) == Three{9, 9, 9});
  CHECK(mpa::layer12::transmission_pattern({10, 10, 5}) == Three{10, 10, 5});
  CHECK(mpa::layer12::transmission_pattern({11, 10, 20}) == Three{10, 10, 10});
}

TEST_CASE("model 1's lines are those of Table D.1", "[data]") {
  const int table = GENERATE(range(0, 6));
  const Model1 model(1 + table / 3, kTabulatedRatesHz[table % 3], 64000);
  double last_index = 0;
  for (const auto& row : table_in_text(std::string("D.1") + "abcdef"[table])) {
    for (size_t cell = 0; cell < row.size(); cell += 4) {
      CAPTURE(table, row[cell]);
      REQUIRE(row[cell] <= model.lines().size());
      const Model1::Line& line = model.lines()[static_cast<size_t>(row[cell]) - 1];
      CHECK(line.bark == Approx(row[cell + 2]).margin(0.002));
      CHECK(line.quiet_db == Approx(row[cell + 3]).margin(0.02));
      last_index = std::max(last_index, row[cell]);
    }
  }
  CHECK(last_index == model.lines().size());
}

TEST_CASE("the absolute threshold is that of Table D.4", "[data]") {
  const int table = GENERATE(0, 1, 2);
  const auto rows = table_in_text(std::string("D.4") + "abc"[table]);
  REQUIRE(rows.size() > 40);
  for (const auto& row : rows) {
    for (size_t cell = 0; cell < row.size(); cell += 3) {
      if (row[cell + 2] > 60) continue;  // the tables level off at slightly different heights
      const double top_line = row[cell + 1] + (row[cell] == 57 && row[cell + 1] == 57);  // a misprint
      CHECK(absolute_threshold_db(top_line * kTabulatedRatesHz[table] / 1024) == Approx(row[cell + 2]).margin(0.02));
    }
  }
}

TEST_CASE("Layer III's spreading function gives the norms of Table C.7", "[data]") {
  const auto rows = table_in_text(GENERATE("C.7.a", "C.7.b", "C.7.c"));
  REQUIRE(rows.size() > 50);
  for (const auto& to : rows) {
    double total = 0;
    for (const auto& from : rows) total += spreading_function(Spreading::steep, from[5], to[5]);
    CHECK(1 / total == Approx(to[4]).margin(0.003));
  }
}

}  // namespace
}  // namespace sone::test
