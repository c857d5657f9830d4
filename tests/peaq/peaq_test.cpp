#include <algorithm>
#include <cmath>

#include "psycho/delay.h"
#include "psycho/peaq/meter.h"
#include "tests/peaq/impairments.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

constexpr int kRate = peaq::kSampleRateHz;

Result<peaq::Grade> grade(const std::vector<float>& reference, const std::vector<float>& test, int channels = 1) {
  peaq::Meter meter(channels);
  meter.write(reference, test);
  return meter.finish();
}

/// Spreading as the recommendation writes it, term by term.
std::vector<double> spread(const std::vector<double>& power) {
  std::vector<double> mixed(peaq::kBands);
  for (int source = 0; source < peaq::kBands; ++source) {
    const double upper_slope = -24 - 230 / peaq::tables().centre_hz[source] + 2 * std::log10(power[source]);
    const auto gain = [&](int b) { return std::pow(10, (b < source ? 27 : upper_slope) * (b - source) / 40); };
    double total = 0;
    for (int b = 0; b < peaq::kBands; ++b) total += gain(b);
    for (int b = 0; b < peaq::kBands; ++b) mixed[b] += std::pow(power[source] * gain(b) / total, 0.4);
  }
  for (double& value : mixed) value = std::pow(value, 2.5);
  return mixed;
}

}  // namespace

TEST_CASE("the ear's excitation follows the formula") {
  const peaq::Tables& t = peaq::tables();
  const std::vector<double> unity = spread(std::vector<double>(peaq::kBands, 1));
  CHECK(unity[54] == Approx(14.39268));
  for_each_target([&] {
    peaq::Ear ear;
    ear.listen(music(peaq::kFrameLength, kRate, 1).data());
    std::vector<double> power(t.internal_noise.begin(), t.internal_noise.end());
    for (int b = 0; b < peaq::kBands; ++b) {
      for (int i = 0; i < t.groups[b].bins; ++i)
        power[b] += t.shares[t.groups[b].first_share + i] * ear.patterns().heard_power[t.groups[b].first_bin + i];
    }
    const std::vector<double> expected = spread(power);
    for (int b = 0; b < peaq::kBands; ++b)
      REQUIRE(ear.patterns().unsmeared[b] == Approx(expected[b] / unity[b]).epsilon(1e-4));
  });
}

TEST_CASE("a dulled sawtooth gets the grade that GstPEAQ gives it") {
  std::vector<float> reference, test;
  for (int i = 0, previous = 0; i < 2 * kRate; ++i) {
    const int x = 40 * (3 * i % 400 - 200);
    reference.push_back(static_cast<float>(x) / 32768);
    test.push_back(static_cast<float>((3 * x + previous + 2) >> 2) / 32768);
    previous = x;
  }
  const peaq::Variables expected = {554, 554, -17.6434, 0.0061, 1.5603, 0.0695, 0.0079, 0.1169, 0.0264, 0.9999, 0};
  for_each_target([&] {
    const auto result = grade(reference, test);
    REQUIRE(result);
    CHECK(result->odg == Approx(-0.327).margin(0.002));
    CHECK(result->distortion_index == Approx(1.898).margin(0.002));
    for (int v = 0; v < peaq::kVariableCount; ++v) {
      CAPTURE(peaq::kVariableNames[v]);
      CHECK(result->variables[v] == Approx(expected[v]).margin(0.005));
    }
  });
}

TEST_CASE("more noise gets a lower grade and a higher noise-to-mask ratio") {
  const std::vector<float> reference = dulled(music(kRate, kRate, 2), 2);
  const auto same = grade(reference, reference, 2);
  const auto faint = grade(reference, with_noise(reference, 0.0003F, 2), 2);
  const auto plain = grade(reference, with_noise(reference, 0.003F, 2), 2);
  REQUIRE((same && faint && plain));
  CHECK(same->odg > faint->odg);
  CHECK(faint->odg > plain->odg);
  CHECK(plain->variables[peaq::kTotalNmr] - faint->variables[peaq::kTotalNmr] == Approx(20).margin(2));
}

TEST_CASE("the grade depends neither on chunking nor on silence after the end") {
  std::vector<float> reference = dulled(clicks(kRate, kRate)), test = with_noise(reference, 0.0003F);
  reference.resize(2 * kRate);
  test.resize(2 * kRate);
  const double odg = grade(reference, test)->odg;

  reference.resize(3 * kRate);
  test.resize(3 * kRate);
  int frames = 0;
  peaq::Meter meter(1, [&](std::span<const peaq::Differences>) { ++frames; });
  for (size_t at = 0; at < reference.size(); at += 375) meter.write({&reference[at], 375}, {&test[at], 375});
  CHECK(meter.finish()->odg == odg);
  CHECK(frames == 3 * kRate / peaq::kHop);
}

TEST_CASE("where there is no grade, the reason is given") {
  const auto reason = [](const std::vector<float>& reference, const std::vector<float>& test) {
    const auto result = grade(reference, test);
    return result ? "graded" : result.error().message;
  };
  const std::vector<float> silence(kRate), sound = music(kRate, kRate, 1), tone = sine(48 * peaq::kHop, 440, kRate);
  const std::vector<float> too_short = music(28 * peaq::kHop - 1, kRate, 1),
                           enough = dulled(music(28 * peaq::kHop, kRate, 1));
  CHECK_THAT(reason({}, {}), Catch::Contains("empty"));
  CHECK_THAT(reason(silence, sound), Catch::Contains("reference is silent"));
  CHECK_THAT(reason(sound, silence), Catch::Contains("silent"));
  CHECK_THAT(reason(too_short, too_short), Catch::Contains("0.6 s"));
  CHECK(reason(enough, enough) == "graded");
  CHECK_THAT(reason(tone, noise(tone.size(), 1)), Catch::Contains("8.1 kHz"));
}

TEST_CASE("samples far beyond full scale leave the variables finite") {
  const std::vector<float> huge = sine(kRate, 3000, kRate, 1e30F), sound = dulled(music(kRate, kRate, 1));
  const auto result = grade(huge, sound);
  REQUIRE(result);
  CHECK(std::ranges::all_of(result->variables, [](double value) { return std::isfinite(value); }));
}

TEST_CASE("the delay is found in either direction") {
  const int delay = GENERATE(0, 1, 1105, 9000);
  const std::vector<float> early = music(30000, kRate, 2);
  std::vector<float> late = with_noise(early, 0.01F);
  late.insert(late.begin(), 2 * static_cast<size_t>(delay), 0);
  CHECK(psycho::find_delay(early, late, 2, 10000) == delay);
  CHECK(psycho::find_delay(late, early, 2, 10000) == -delay);
  CHECK(psycho::find_delay(early, std::vector<float>(100), 2, 10000) == 0);
  CHECK(psycho::find_delay({}, {}, 2, 10000) == 0);
}

}  // namespace sone::test
