// The kernels against the standard's formulas in double precision.
#include <cmath>
#include <numbers>
#include <numeric>

#include "codec/mpa/hybrid.h"
#include "codec/mpa/tables.h"
#include "decoder/mpa/requantise.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

using namespace mpa;
using std::numbers::pi;

constexpr double kExactDb = 125;

std::vector<Slot> to_slots(std::span<const float> values) {
  std::vector<Slot> slots(values.size() / kSubbands);
  for (size_t i = 0; i < values.size(); ++i) slots[i / kSubbands][i % kSubbands] = values[i];
  return slots;
}

std::vector<float> flatten(std::span<const Slot> slots) {
  std::vector<float> values;
  for (const Slot& slot : slots) values.insert(values.end(), slot.begin(), slot.end());
  return values;
}

/// The prototype filter: the standard's windows have every other run of 64 negated.
double prototype(int n) { return (n / 64 % 2 == 0 ? 1 : -1) * kWindowNumerators[n] / 65536.0; }

double window(BlockType type, int i) {
  if (type == BlockType::stop) return window(BlockType::start, 35 - i);
  if (type == BlockType::normal || i < 18) return std::sin(pi / 36 * (i + 0.5));
  return i < 24 ? 1 : i < 30 ? std::sin(pi / 12 * (i - 18 + 0.5)) : 0;
}

/// What line `k` of a subband adds to its sample `i` of 36, frequency inversion included.
double basis(BlockShape shape, int sb, int k, int i) {
  const auto cosine = [](int n, int line, int at) {
    return std::cos(pi / (2 * n) * (2 * at + 1 + n / 2.0) * (2 * line + 1));
  };
  const BlockType type = sb < shape.normal_subbands ? BlockType::normal : shape.type;
  const double inversion = sb % 2 == 1 && i % 2 == 1 ? -1 : 1;
  if (type != BlockType::short_windows) return inversion * window(type, i) * cosine(36, k, i);
  const int at = i - 6 * (k % 3 + 1);
  return at < 0 || at >= 12 ? 0 : inversion * std::sin(pi / 12 * (at + 0.5)) * cosine(12, k / 3, at);
}

std::vector<double> inverse_by_formula(std::span<const float> spectrum, BlockShape shape) {
  std::vector<double> lines(spectrum.begin(), spectrum.end());
  for (int sb = 1; sb < (shape.type == BlockType::short_windows ? shape.normal_subbands : kSubbands); ++sb) {
    for (int i = 0; i < 8; ++i) {
      lines[18 * sb - 1 - i] = spectrum[18 * sb - 1 - i] * kAliasCs[i] - spectrum[18 * sb + i] * kAliasCa[i];
      lines[18 * sb + i] = spectrum[18 * sb + i] * kAliasCs[i] + spectrum[18 * sb - 1 - i] * kAliasCa[i];
    }
  }
  std::vector<double> samples(2 * kGranuleLines);
  for (int line = 0; line < kGranuleLines; ++line) {
    for (int i = 0; i < 36; ++i)
      samples[kSubbands * i + line / 18] += lines[line] * basis(shape, line / 18, line % 18, i);
  }
  return samples;
}

TEST_CASE("polyphase analysis follows its formula") {
  const int count = GENERATE(12, 18, 37);
  const auto pcm = noise(kAnalysisHistorySamples + kSubbands * count, 1);
  std::vector<double> wanted(kSubbands * count);
  for (int i = 0; i < std::ssize(wanted); ++i) {
    const int sb = i % kSubbands;
    for (int n = 0; n < 512; ++n)
      wanted[i] += pcm[i - sb + 511 - n] * prototype(n) / 32 * std::cos((2 * sb + 1) * (n - 16) * pi / 64);
  }
  for_each_target([&] {
    std::vector<Slot> slots(count);
    analyse(&pcm[kAnalysisHistorySamples], slots);
    CHECK(snr_db(wanted, flatten(slots)) > kExactDb);
  });
}

TEST_CASE("polyphase synthesis follows its formula across frames of any layer") {
  const auto samples = noise(kSubbands * (12 + 36 + 18), 2);
  std::vector<double> wanted(samples.size());
  for (int i = 0; i < std::ssize(samples); ++i) {
    const int sb = i % kSubbands;
    for (int n = 0; n < 512 && i - sb + n < std::ssize(wanted); ++n)
      wanted[i - sb + n] += samples[i] * prototype(n) * std::cos((2 * sb + 1) * (n + 16) * pi / 64);
  }
  const auto slots = to_slots(samples);
  for_each_target([&] {
    PolyphaseSynthesis synthesis;
    std::vector<float> pcm(samples.size());
    size_t done = 0;
    for (const size_t count : {12, 36, 18}) {
      synthesis.synthesise(std::span(slots).subspan(done, count), &pcm[kSubbands * done]);
      done += count;
    }
    CHECK(snr_db(wanted, pcm) > kExactDb);
  });
}

TEST_CASE("the inverse hybrid filterbank follows its formula") {
  const BlockShape shape{static_cast<BlockType>(GENERATE(0, 1, 2, 3)), GENERATE(0, 2)};
  const int used_lines = GENERATE(137, kGranuleLines);
  auto spectrum = noise(used_lines, 3);
  spectrum.resize(kGranuleLines);
  const auto wanted = inverse_by_formula(spectrum, shape);
  for_each_target([&] {
    std::vector<Slot> slots(2 * kGranuleSlots);
    std::vector<Slot> overlap(kGranuleSlots);
    inverse_hybrid(std::vector(spectrum).data(), used_lines, shape, overlap.data(), slots.data());
    inverse_hybrid(std::vector<float>(kGranuleLines).data(), 0, shape, overlap.data(), &slots[kGranuleSlots]);
    CHECK(snr_db(wanted, flatten(slots)) > kExactDb);
  });
}

TEST_CASE("the inverse hybrid filterbank undoes the forward one through window switches") {
  using enum BlockType;
  const int normal_subbands = GENERATE(0, 2);
  const BlockType types[] = {normal, normal, start, short_windows, short_windows, stop, normal};
  const auto samples = noise((std::size(types) + 1) * kGranuleLines, 4);
  const auto slots = to_slots(samples);
  for_each_target([&] {
    std::vector<Slot> overlap(kGranuleSlots);
    std::vector<Slot> restored(std::size(types) * kGranuleSlots);
    for (size_t gr = 0; gr < std::size(types); ++gr) {
      float spectrum[kGranuleLines];
      const BlockShape shape{types[gr], normal_subbands};
      forward_hybrid(&slots[gr * kGranuleSlots], shape, spectrum);
      inverse_hybrid(spectrum, kGranuleLines, shape, overlap.data(), &restored[gr * kGranuleSlots]);
    }
    CHECK(snr_db(std::span(samples).subspan(kGranuleLines), flatten(std::span(restored).subspan(kGranuleSlots))) >
          kExactDb);
  });
}

TEST_CASE("Layer III requantisation is exact for every value") {
  const GranuleInfo info{.big_values = kGranuleLines / 2, .global_gain = 209};
  for_each_target([&] {
    double worst = 0;
    for (int first = -8206; first <= 8206; first += kGranuleLines) {
      GranuleData data;
      std::iota(data.is.begin(), data.is.end(), first);
      float spectrum[kGranuleLines];
      requantise(band_layout({}, info), info, data, spectrum);
      for (int i = 0; i < kGranuleLines; ++i) {
        const double wanted = data.is[i] * std::cbrt(std::abs(data.is[i])) * std::exp2(-0.25);
        worst = std::max(worst, std::abs(spectrum[i] - wanted) / (std::abs(wanted) + 1e-30));
      }
    }
    CHECK(worst < 5e-7);
  });
}

}  // namespace
}  // namespace sone::test
