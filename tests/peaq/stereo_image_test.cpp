#include "psycho/stereo_image.h"

#include <cmath>

#include "sone/meter.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

constexpr size_t kSamples = 48000;

std::vector<float> stereo(const std::vector<float>& left, const std::vector<float>& right) {
  return interleave(std::array{left, right});
}

std::optional<double> image_error(const std::vector<float>& reference, const std::vector<float>& test) {
  psycho::ImageMeter meter;
  meter.write(reference, test);
  return meter.error();
}

TEST_CASE("the image's error counts level differences and coherence, and not the level") {
  const std::vector<float> a = noise(kSamples, 1, 0.5F), b = noise(kSamples, 2, 0.5F);
  const std::vector<float> half_a = noise(kSamples, 1, 0.25F), half_b = noise(kSamples, 2, 0.25F);
  CHECK(image_error(stereo(a, b), stereo(half_a, half_b)).value() < 1e-3);
  CHECK(image_error(stereo(a, b), stereo(a, half_b)).value() == Approx(100 * 6.02 / 6.5).epsilon(0.01));
  CHECK(image_error(stereo(a, b), stereo(a, a)).value() == Approx(100 * std::atanh(0.95)).epsilon(0.02));
  const std::vector<float> silence(2 * kSamples);
  CHECK_FALSE(image_error(stereo(a, b), silence));
  CHECK_FALSE(image_error(silence, stereo(a, b)));
}

TEST_CASE("a delay between the channels moves the image of a low tone, and hardly that of a high one") {
  const auto error_at = [](double hz) {
    const std::vector<float> tone = sine(kSamples + 48, hz, 48000);
    const auto eighth_period = static_cast<size_t>(48000 / hz / 8);
    const auto from = [&](size_t first) { return std::vector(&tone[first], &tone[first + kSamples]); };
    return image_error(stereo(from(0), from(eighth_period)), stereo(from(eighth_period), from(0))).value();
  };
  CHECK(error_at(500) > 200);
  CHECK(error_at(3000) < 20);
}

TEST_CASE("the quality meter has the image's error for two channels alone, however they are written") {
  const std::vector<float> reference = music(kSamples, 48000, 2);
  std::vector<float> test = reference;
  for (size_t i = 0; i < test.size(); i += 2) test[i] *= 0.8F;
  CHECK(compare_all(reference, test, {})->image_error.value() == Approx(image_error(reference, test).value()));
  CHECK_FALSE(compare_all(reference, test, {.format = {48000, 1}})->image_error);
}

}  // namespace
}  // namespace sone::test
