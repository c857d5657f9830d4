#include "encoder/search/rate_control.h"

#include <functional>
#include <random>

#include "tests/support/catch.h"

namespace sone::test {
namespace {

using search::BitDemand;

constexpr int kAllowanceBits = 1000;
constexpr int kFixedBits = 40;

/// Its bits are `difficulty` times a line that falls with lambda.
search::FrameDemand frame_of(float difficulty) {
  search::FrameDemand frame{{}, kFixedBits, kAllowanceBits};
  for (int point = 0; point < BitDemand::kPoints; ++point)
    frame.demand.bits[point] = difficulty * 200 * static_cast<float>(BitDemand::kPoints - point);
  return frame;
}

search::RateRule constant_rule(int capacity_bits) {
  return {.mode = RateMode::constant,
          .max_frame_bits = capacity_bits + kAllowanceBits,
          .allowance_bits = kAllowanceBits,
          .capacity_bits = capacity_bits,
          .refills = true};
}

struct CodedFrame {
  search::Attempt attempt;
  int padding_bits;
  int level_bits;
};

/// Each frame really takes error() times its estimate.
std::vector<CodedFrame> simulate(
    const std::vector<float>& difficulties, const search::RateRule& rule, bool live,
    const std::function<float()>& error = [] { return 1.0F; }) {
  const search::Tuning tuning;
  search::RateControl control(tuning);
  const int64_t frames = std::ssize(difficulties);
  const Segment segment{.end_frame = live ? std::nullopt : std::optional(frames)};
  control.start(segment, rule);
  std::vector<CodedFrame> coded;
  for (int64_t frame = 0, seen = 0; frame < frames; ++frame) {
    for (; seen <= std::min(segment.last_in_view(frame), frames - 1); ++seen)
      control.set(seen, frame_of(difficulties[seen]));
    const BitDemand real = frame_of(error() * difficulties[frame]).demand;
    const auto bits_at = [&](float log2_lambda) {
      return kFixedBits +
             (log2_lambda < search::kLog2LambdaOfSilence ? static_cast<int>(real.bits_at(log2_lambda)) : 0);
    };
    search::Attempt attempt = control.plan();
    while (control.needs_retry(attempt, bits_at(attempt.log2_lambda))) continue;
    const int padding_bits = control.commit(attempt);
    coded.push_back({attempt, padding_bits, control.level_bits()});
  }
  return coded;
}

TEST_CASE("the rate control keeps the buffer model and its bound on trials, however wrong the estimates are") {
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  const bool live = GENERATE(false, true);
  const int capacity_bits = GENERATE(0, 3000);
  std::vector<float> difficulties(200);
  for (float& difficulty : difficulties) difficulty = random() % 4 == 0 ? 0 : static_cast<float>(random() % 300) / 100;
  const auto error = [&] { return 0.2F + static_cast<float>(random() % 100) / 20; };
  int total = 0;
  for (const CodedFrame& frame : simulate(difficulties, constant_rule(capacity_bits), live, error)) {
    total += frame.attempt.bits + frame.padding_bits;
    REQUIRE(frame.attempt.bits <= capacity_bits + kAllowanceBits);
    REQUIRE(frame.attempt.trials <= search::RateControl::kMostTrials);
    REQUIRE(frame.level_bits >= 0);
    REQUIRE(frame.level_bits <= capacity_bits);
  }
  CHECK(std::abs(total - 200 * kAllowanceBits) <= (live ? capacity_bits : 0));
}

TEST_CASE("the rate control of a file fills the reservoir before a hard passage") {
  std::vector<float> difficulties(60, 1);
  std::fill_n(&difficulties[30], 4, 3.0F);
  const auto coded = simulate(difficulties, constant_rule(5000), false);
  for (const CodedFrame& frame : coded) CHECK(frame.padding_bits < 60);
  CHECK(coded[29].level_bits > 4500);
  CHECK(coded[33].level_bits < 500);
}

TEST_CASE("a live rate control spends the reservoir on a surprise, and then wins it back") {
  std::vector<float> difficulties(200, 1);
  difficulties[100] = 3;
  const auto coded = simulate(difficulties, constant_rule(5000), true);
  CHECK(coded[100].attempt.bits > 2.3 * kAllowanceBits);
  CHECK(coded[190].level_bits == Approx(coded[90].level_bits).margin(200));
  CHECK(coded[190].attempt.log2_lambda == Approx(coded[90].attempt.log2_lambda).margin(0.1));
}

TEST_CASE("a live average bitrate follows the music, and holds over time") {
  std::vector<float> difficulties(4000);
  for (size_t frame = 0; frame < difficulties.size(); ++frame) difficulties[frame] = frame % 20 < 10 ? 0.5F : 1.5F;
  const auto coded = simulate(
      difficulties, {.mode = RateMode::average, .max_frame_bits = 6000, .allowance_bits = kAllowanceBits}, true);
  double total = 0;
  for (const CodedFrame& frame : coded) total += frame.attempt.bits;
  CHECK(total == Approx(4000 * kAllowanceBits).epsilon(0.005));
  CHECK(coded[3015].attempt.bits > 2.5 * coded[3005].attempt.bits);
}

}  // namespace
}  // namespace sone::test
