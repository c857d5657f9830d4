#include <catch2/catch.hpp>

#include <cmath>
#include <numeric>
#include <random>

#include "codec/dsp/window.h"
#include "codec/format.h"
#include "encoder/search/linear_prediction.h"
#include "encoder/search/rate_control.h"
#include "psycho/masking.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

using search::BitDemand;

constexpr int kRateHz = 48000;
constexpr int kFrame = 1024;
constexpr int kCentre = 3 * kFrame;
constexpr size_t kSamples = 5 * kFrame;

psycho::Mask mask_of(psycho::MaskingModel& model, std::vector<float> signal) {
  for (float& sample : signal) sample *= kFullScale;
  psycho::Mask mask{};
  model.analyse(&signal[kCentre], {&mask, 1});
  return mask;
}

/// Frames whose bits are `difficulty` times a line that falls with lambda.
std::vector<search::FrameDemand> frames_of(const std::vector<float>& difficulties, int allowance_bits) {
  std::vector<search::FrameDemand> frames;
  for (const float difficulty : difficulties) {
    search::FrameDemand& frame = frames.emplace_back(search::FrameDemand{{}, 40, allowance_bits});
    for (int point = 0; point < BitDemand::kPoints; ++point)
      frame.demand.bits[point] = difficulty * 200 * static_cast<float>(BitDemand::kPoints - point);
  }
  return frames;
}

}  // namespace

TEST_CASE("a tone masks its neighbours, and those above it more than those below") {
  for_each_target([] {
    psycho::MaskingModel model(kRateHz, kFrame, 8, {});
    const std::vector<int> edges = {26, 30, 41, 45, 60, 64, 200, 204};  // around 650, 1000, 1450 and 4700 Hz
    const psycho::BandWeigher weigher(model, edges, kFrame, 1);
    std::array<float, 7> quiet{}, masked{};
    weigher.weigh(mask_of(model, std::vector<float>(kSamples)), quiet.data());
    weigher.weigh(mask_of(model, sine(kSamples, 1000, kRateHz)), masked.data());
    const auto masking = [&](int band) { return quiet[band] / masked[band]; };
    CHECK(masking(2) > 1000);
    CHECK(masking(2) > masking(4));
    CHECK(masking(4) > 3 * masking(0));
    CHECK(masking(4) > 30 * masking(6));
  });
}

TEST_CASE("noise is exposed before an attack, and not in a steady sound") {
  for_each_target([] {
    psycho::MaskingModel model(kRateHz, kFrame, 8, {});
    const psycho::NoiseProfile whole = psycho::noise_profile(model, std::vector(2 * kFrame, 1.0F));
    std::vector<float> signal = noise(kSamples, 1, 0.3F);
    CHECK(psycho::exposure_of(mask_of(model, signal), whole)[5] == Approx(1).margin(0.3));

    for (int i = 0; i < kCentre; ++i) signal[i] *= 0.003F;
    const psycho::Mask mask = mask_of(model, signal);
    CHECK(mask.exposure[3][5] > 20);
    CHECK(mask.exposure[10][5] < 1);
  });
}

TEST_CASE("band sums follow their formulas, for bands of any width") {
  const std::vector<float> lines = noise(100 + search::kLinePadding, 2, 1000);
  const std::vector<int> edges = {0, 2, 6, 14, 33, 100};
  for_each_target([&] {
    search::BandValues energies{}, sums{};
    search::measure_bands(lines.data(), edges, energies.data(), sums.data());
    for (size_t band = 0; band + 1 < edges.size(); ++band) {
      const auto own = std::span(lines).subspan(edges[band], edges[band + 1] - edges[band]);
      CHECK(energies[band] == Approx(energy(own)));
      CHECK(sums[band] == Approx(std::accumulate(own.begin(), own.end(), 0.0, [](double sum, float x) {
                            return sum + std::pow(std::abs(x), 0.75);
                          })).epsilon(0.01));
    }
  });
}

TEST_CASE("linear prediction finds a first-order process") {
  std::vector<float> signal = noise(20001, 3);
  for (size_t i = 1; i < signal.size(); ++i) signal[i] += 0.8F * signal[i - 1];
  for_each_target([&] {
    std::array<float, 3> correlation{};
    std::array<float, 2> reflections{};
    search::add_autocorrelation(signal, correlation);
    CHECK(search::fit_reflections(correlation, reflections) == Approx(1 / (1 - 0.64)).epsilon(0.05));
    CHECK(reflections[0] == Approx(-0.8).margin(0.02));
    CHECK(reflections[1] == Approx(0).margin(0.02));
  });
}

TEST_CASE("the rate control keeps the buffer model, however wrong the estimates are") {
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  std::vector<float> difficulties(200);
  for (float& difficulty : difficulties) difficulty = random() % 4 == 0 ? 0 : static_cast<float>(random() % 300) / 100;
  const auto frames = frames_of(difficulties, 1000);
  search::RateControl control(4000);
  control.begin(frames, search::BufferModel{3000, 1600, 1600});
  int total = 0;
  for (const search::FrameDemand& frame : frames) {
    const float error = 0.2F + static_cast<float>(random() % 100) / 20;
    int bits = 0;
    total += control.code_next(true, [&](float log2_lambda) {
      return bits = frame.fixed_bits + (log2_lambda < search::kLog2LambdaOfSilence
                                            ? static_cast<int>(error * frame.demand.bits_at(log2_lambda))
                                            : 0);
    });
    total += bits;
    REQUIRE(bits <= 4000);
    REQUIRE(control.level_bits() >= 0);
    REQUIRE(control.level_bits() <= 3000);
  }
  CHECK(total == 200 * 1000);
}

TEST_CASE("the rate control fills the reservoir before a hard passage") {
  std::vector<float> difficulties(60, 1);
  std::fill_n(&difficulties[30], 4, 3.0F);
  const auto frames = frames_of(difficulties, 1000);
  search::RateControl control(6000);
  control.begin(frames, search::BufferModel{5000, 1000, 1000});
  std::vector<int> levels;
  for (const search::FrameDemand& frame : frames) {
    CHECK(control.code_next(false, [&](float log2_lambda) {
      return frame.fixed_bits + static_cast<int>(frame.demand.bits_at(log2_lambda));
    }) < 60);
    levels.push_back(control.level_bits());
  }
  CHECK(levels[29] > 4500);
  CHECK(levels[33] < 500);
}

}  // namespace sone::test
