#include "encoder/search/stereo_price.h"

#include <cmath>

#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

constexpr int kLines = 64;

search::BandTerms one_band(std::span<const float> lines, float weight) {
  search::BandTerms terms;
  terms.count = 1;
  terms.lines[0] = kLines;
  terms.energy[0] = static_cast<float>(energy(lines));
  terms.weight[0] = weight;
  terms.hole_price[0] = 2;
  return terms;
}

TEST_CASE("equal noise in mid and side costs what it does to left and right") {
  const search::Tuning tuning;
  const float gain = GENERATE(1.0F, 0.7071F);
  const auto cost = [&](float weight, float noise) { return weight * std::pow(noise, tuning.noise_exponent); };
  const float weight = search::MidSidePrice(gain, 1, tuning).weight(3, 5);
  const float channel_noise = 2 * gain * gain * 10;
  CHECK(2 * cost(weight, 10) == Approx(cost(3, channel_noise) + cost(5, channel_noise)));
}

TEST_CASE("intensity stereo's terms come to the distortion of the two decoded channels") {
  const search::Tuning tuning;
  constexpr float kWaveformPrice = 0.8F;
  const auto [left_gain, right_gain] = GENERATE(std::pair(1.0F, 0.5F), std::pair(0.3F, -0.7F), std::pair(0.0F, 1.0F));
  std::array channels = {noise(kLines, 1, 100), noise(kLines, 2, 30)};
  search::IntensityMix mix{};
  mix.unmasking[0] = 1;
  for (int i = 0; i < kLines; ++i) {
    channels[1][i] += 0.4F * channels[0][i];
    mix.product[0] += channels[0][i] * channels[1][i];
  }
  mix.mix[0][0] = 0.6F;
  mix.mix[1][0] = 0.9F;
  mix.gain[0][0] = left_gain;
  mix.gain[1][0] = right_gain;
  const std::array own = {one_band(channels[0], 3), one_band(channels[1], 7)};
  search::BandTerms terms;
  search::fill_intensity_terms(own[0], own[1], mix, kWaveformPrice, tuning, terms);

  std::vector<float> coded(kLines);
  for (int i = 0; i < kLines; ++i) coded[i] = 0.6F * channels[0][i] + 0.9F * channels[1][i];
  double distortion = 0;
  double cost_of_unit_noise = 0;
  for (int channel = 0; channel < 2; ++channel) {
    const double gain = mix.gain[channel][0];
    double error = 0;
    for (int i = 0; i < kLines; ++i) error += std::pow(channels[channel][i] - gain * coded[i], 2);
    const double hole = std::sqrt(own[channel].energy[0]) - std::abs(gain) * std::sqrt(energy(coded));
    distortion += own[channel].weight[0] * std::pow(kWaveformPrice * error + 2 * hole * hole, tuning.noise_exponent);
    cost_of_unit_noise += own[channel].weight[0] * std::pow(gain * gain, tuning.noise_exponent);
  }
  CHECK(terms.energy[0] == Approx(energy(coded)).epsilon(0.001));
  CHECK(terms.weight[0] == Approx(cost_of_unit_noise).epsilon(0.01));
  CHECK(terms.weight[0] * std::pow(terms.fixed_noise[0], tuning.noise_exponent) == Approx(distortion).epsilon(0.01));
}

TEST_CASE("noise is unmasked by how unlikely its direction is under the sound") {
  using namespace search;
  const Tuning tuning;
  constexpr int kBands = 5;
  // Diffuse, centred, nearly centred, in opposite phase, and on the left alone.
  const BandValues left{4, 4, 4, 4, 4}, right{4, 4, 3, 4, 0}, product{0, 4, 3.2F, -4, 0};
  BandValues mid{}, side{}, exponents{};
  for (int band = 0; band < kBands; ++band) {
    mid[band] = (left[band] + right[band] + 2 * product[band]) / 4;
    side[band] = (left[band] + right[band] - 2 * product[band]) / 4;
    exponents[band] = 0.5F;
  }
  for_each_target([&] {
    Unmasking unmasking;
    find_unmasking({left.data(), right.data(), mid.data(), side.data()}, exponents.data(), kBands, tuning, unmasking);
    for (const Signal signal : {kLeft, kRight, kMid, kSide}) {
      for (int band = 0; band < kBands; ++band) {
        const double squared_coherence = product[band] * product[band] / (left[band] * right[band] + 1e-9);
        double ratio = (1 + tuning.unmasking_floor) / (1 + tuning.unmasking_floor - squared_coherence);
        if (signal >= kMid) ratio *= 2 * (signal == kMid ? side : mid)[band] / (mid[band] + side[band]);
        CHECK(unmasking.of(signal)[band] == Approx(std::sqrt((1 + ratio) / 2)).epsilon(2e-3));
      }
      CHECK(unmasking.of(signal)[0] == Approx(1).epsilon(1e-3));
      CHECK(unmasking.of(signal)[4] == Approx(1).epsilon(1e-3));
    }
    CHECK((unmasking.of(kSide)[1] > 4 && unmasking.of(kMid)[1] < 1 && unmasking.of(kMid)[3] > 4));
  });
}

}  // namespace
}  // namespace sone::test
