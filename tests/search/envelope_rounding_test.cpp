#include "encoder/search/envelope_rounding.h"

#include <cmath>
#include <memory>

#include "tests/support/catch.h"
#include "tests/support/true_cost.h"

namespace sone::test {
namespace {

using namespace search;

constexpr int kFirstLine = 320;
constexpr int kLines = 32;
constexpr int kStep = 30;

struct FixedBits final : LineBits {
  explicit FixedBits(float each) : bits(each) {}
  float more_bits(int /*signal*/, int /*band*/, int /*line*/, int /*magnitude*/) const override { return bits; }
  float bits;
};

struct Errors {
  double noise = 0;
  double envelope = 0;  ///< The squared errors of the correlations at lags 0 to 3, against the band's energy.
};

/// One band of mid and side, above a silent one.
struct Pair {
  explicit Pair(std::mt19937& random) {
    std::normal_distribution<float> normal(0, 150);
    for (int signal = 0; signal < 2; ++signal) {
      for (int line = kFirstLine; line < kFirstLine + kLines; ++line) signals[signal][line] = normal(random);
      std::ranges::copy(quantise_exactly(signals[signal], kStep, 0.4), magnitudes[signal].begin());
    }
    for (int line = 0; line < kMaxLines; ++line) {
      channels[0][line] = signals[0][line] + signals[1][line];
      channels[1][line] = signals[0][line] - signals[1][line];
    }
  }

  void round(float bits) {
    RoundingBlock block{2,
                        21.5F,
                        {channels[0].data(), channels[1].data()},
                        {signals[0].data(), signals[1].data()},
                        {magnitudes[0].data(), magnitudes[1].data()},
                        {}};
    const float gain = companded_gains()[kStep];
    block.bands.push_back({0, kFirstLine});
    block.bands.push_back({kFirstLine, kFirstLine + kLines, 1, 4, {0.01F, 0.01F}, {gain, gain}, {{{1, 1}, {1, -1}}}});
    const Tuning tuning;
    std::make_unique<EnvelopeRounder>(tuning)->round(block, 0, FixedBits(bits));
  }

  double decoded(int channel, int line) const {
    const auto value = [&](int signal) {
      return std::copysign(std::exp2(kStep / 4.0) * std::pow(magnitudes[signal][line], 4.0 / 3), signals[signal][line]);
    };
    return channel == 0 ? value(0) + value(1) : value(0) - value(1);
  }

  void add_errors(Errors& errors) const {
    for (int channel = 0; channel < 2; ++channel) {
      const LineValues& original = channels[channel];
      std::array<double, 4> wrong{};
      double energy = 0;
      for (int line = kFirstLine; line < kFirstLine + kLines; ++line) {
        energy += original[line] * original[line];
        errors.noise += std::pow(decoded(channel, line) - original[line], 2);
        for (int lag = 0; lag < 4; ++lag)
          wrong[lag] += decoded(channel, line) * decoded(channel, line + lag) - original[line] * original[line + lag];
      }
      for (const double error : wrong) errors.envelope += error * error / energy;
    }
  }

  std::array<LineValues, 2> signals{}, channels{};
  std::array<std::array<int32_t, kMaxLines + kLinePadding>, 2> magnitudes{};
};

TEST_CASE("rounding by the envelope takes most of its error in each channel, for a little more noise") {
  std::mt19937 random(1);
  Errors before, after;
  for (int i = 0; i < 50; ++i) {
    Pair pair(random);
    const auto plain = pair.magnitudes;
    pair.add_errors(before);
    pair.round(LengthRow::kImpossible);
    REQUIRE(pair.magnitudes == plain);
    pair.round(0);
    pair.add_errors(after);
    for (int line = 0; line < kMaxLines; ++line) REQUIRE(std::abs(pair.magnitudes[0][line] - plain[0][line]) <= 1);
  }
  CHECK(after.envelope < 0.4 * before.envelope);
  CHECK(after.noise < 1.1 * before.noise);
}

}  // namespace
}  // namespace sone::test
