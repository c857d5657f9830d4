#include <cmath>
#include <numeric>

#include "codec/dsp/window.h"
#include "codec/format.h"
#include "encoder/search/band_cost.h"
#include "encoder/search/linear_prediction.h"
#include "psycho/masking.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

constexpr int kRateHz = 48000;
constexpr int kFrame = 1024;
constexpr int kCentre = 3 * kFrame;
constexpr size_t kSamples = 5 * kFrame;

psycho::Mask mask_of(psycho::MaskingModel& model, std::vector<float> signal) {
  for (float& sample : signal) sample *= kFullScale;
  psycho::Mask mask{};
  psycho::SlotMemory memory;
  model.analyse(&signal[kCentre], 0, memory, mask);
  return mask;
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
    CHECK(psycho::temporal_weight_of(mask_of(model, signal), whole)[5] == Approx(1).margin(0.3));

    for (int i = 0; i < kCentre; ++i) signal[i] *= 0.003F;
    const psycho::Mask mask = mask_of(model, signal);
    CHECK(mask.temporal_weight[3][5] > 20);
    CHECK(mask.temporal_weight[10][5] < 1);
  });
}

TEST_CASE("a mask is the same with and without the slots of the frame before, and reads only within its reach") {
  psycho::MaskingModel model(kRateHz, kFrame, 8, {});
  std::vector<float> signal = noise(kSamples + kFrame, 1, kFullScale);
  psycho::SlotMemory memory;
  psycho::Mask followed{};
  model.analyse(&signal[kCentre], 6, memory, followed);
  model.analyse(&signal[kCentre + kFrame], 7, memory, followed);

  std::fill_n(signal.begin(), kCentre + kFrame - model.reach_back(kFrame), NAN);
  std::fill(signal.begin() + kCentre + kFrame + model.reach_ahead(kFrame), signal.end(), NAN);
  memory = {};
  psycho::Mask alone{};
  model.analyse(&signal[kCentre + kFrame], 7, memory, alone);
  CHECK((alone.weight == followed.weight));
  CHECK((alone.temporal_weight == followed.temporal_weight));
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

}  // namespace sone::test
