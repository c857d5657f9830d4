#include <cmath>
#include <numbers>

#include "codec/dsp/fft.h"
#include "codec/dsp/low_delay_mdct.h"
#include "codec/dsp/mdct.h"
#include "codec/dsp/window.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

constexpr double kPi = std::numbers::pi;
constexpr double kFloatAccuracyDb = 125;

struct Spectrum {
  std::vector<double> re;
  std::vector<double> im;
};

Spectrum dft(const std::vector<float>& re, const std::vector<float>& im) {
  const size_t size = re.size();
  Spectrum spectrum{std::vector<double>(size), std::vector<double>(size)};
  for (size_t k = 0; k < size; ++k) {
    for (size_t n = 0; n < size; ++n) {
      const double angle = -2 * kPi * double(n * k % size) / double(size);
      spectrum.re[k] += re[n] * std::cos(angle) - im[n] * std::sin(angle);
      spectrum.im[k] += re[n] * std::sin(angle) + im[n] * std::cos(angle);
    }
  }
  return spectrum;
}

}  // namespace

TEST_CASE("the FFT is the DFT") {
  const int size = GENERATE(2, 16, 60, 64, 128, 256, 480, 512, 1024);
  CAPTURE(size);
  const Spectrum wanted = dft(noise(size, 1), noise(size, 2));
  for_each_target([&] {
    std::vector<float> re = noise(size, 1), im = noise(size, 2), out_re(size), out_im(size);
    dsp::Fft(size).transform({re.data(), im.data()}, {out_re.data(), out_im.data()});
    CHECK(snr_db(wanted.re, out_re) > kFloatAccuracyDb);
    CHECK(snr_db(wanted.im, out_im) > kFloatAccuracyDb);
  });
}

TEST_CASE("the real FFT is the lower half of the DFT") {
  const int size = GENERATE(256, 1024);
  const std::vector<float> samples = noise(size, 3);
  const Spectrum wanted = dft(samples, std::vector<float>(size));
  for_each_target([&] {
    std::vector<float> re(size / 2 + 1), im(size / 2 + 1);
    dsp::RealFft(size).transform(samples.data(), {re.data(), im.data()});
    CHECK(snr_db(wanted.re, re) > kFloatAccuracyDb);
    CHECK(snr_db(wanted.im, im) > kFloatAccuracyDb);

    std::vector<float> power(size / 2 + 1);
    dsp::RealFft(size).power(samples.data(), std::vector(size, 2.0F).data(), power.data());
    for (int k = 0; k <= size / 2; ++k) re[k] = 4 * (re[k] * re[k] + im[k] * im[k]);
    CHECK(snr_db(re, power) > kFloatAccuracyDb);
  });
}

TEST_CASE("the MDCT, the MDST and the inverse MDCT follow their formulas") {
  const int lines = GENERATE(32, 120, 128, 256, 960, 1024);
  CAPTURE(lines);
  constexpr double kScale = 0.7;
  const auto left = dsp::sine_slope(lines);
  const auto right = dsp::kbd_slope(lines, 4);
  const std::vector<float> samples = noise(2 * size_t(lines), 4), spectrum = noise(lines, 5), earlier = noise(lines, 6);

  std::vector<double> cosine(lines), inverse(samples.size());
  std::copy(earlier.begin(), earlier.end(), inverse.begin());
  for (int n = 0; n < 2 * lines; ++n) {
    const double weight = kScale * (n < lines ? left[n] : right[2 * lines - 1 - n]);
    for (int k = 0; k < lines; ++k) {
      const double angle = kPi / lines * (n + 0.5 + lines / 2.0) * (k + 0.5);
      cosine[k] += weight * samples[n] * std::cos(angle);
      inverse[n] += weight * spectrum[k] * std::cos(angle);
    }
  }

  for_each_target([&] {
    dsp::Mdct mdct(lines, kScale);
    const dsp::WindowSlopes window{left.data(), right.data()};
    std::vector<float> out(lines), overlap = earlier;
    mdct.forward(samples.data(), window, out.data());
    CHECK(snr_db(cosine, out) > kFloatAccuracyDb);
    mdct.inverse(spectrum.data(), window, overlap.data(), out.data());
    CHECK(snr_db(inverse, out) > kFloatAccuracyDb);
    CHECK(snr_db(std::span(inverse).subspan(lines), overlap) > kFloatAccuracyDb);
  });
}

TEST_CASE("the low-delay MDCT and its inverse follow their formulas") {
  const int lines = GENERATE(512, 480);
  const int length = dsp::LowDelayMdct::window_length(lines);
  const std::vector<float> window = noise(length, 1), samples = noise(length, 2), spectrum = noise(lines, 3);
  const std::vector<float> earlier = noise(length - lines, 4, 0.01F);

  std::vector<double> forward(lines), inverse(earlier.begin(), earlier.end());
  inverse.resize(length);
  for (int n = 0; n < length; ++n) {
    for (int k = 0; k < lines; ++k) {
      const auto cosine = [&](double shift) { return std::cos(kPi / lines * (n + 0.5 - shift * lines) * (k + 0.5)); };
      forward[k] -= 2.0 * window[n] * samples[length - 1 - n] * cosine(1.25);
      inverse[n] -= cosine(0.25) * window[n] * spectrum[k] / lines;
    }
  }

  for_each_target([&] {
    dsp::LowDelayMdct mdct(window);
    std::vector<float> out(lines), overlap = earlier;
    mdct.forward(samples.data(), out.data());
    CHECK(snr_db(forward, out) > kFloatAccuracyDb);
    mdct.inverse(spectrum.data(), overlap.data(), out.data());
    CHECK(snr_db(inverse, out) > kFloatAccuracyDb);
    CHECK(snr_db(std::span(inverse).subspan(lines), overlap) > kFloatAccuracyDb);
  });
}

TEST_CASE("window slopes are power complementary") {
  for (const auto& slope : {dsp::sine_slope(128), dsp::kbd_slope(128, 6), dsp::kbd_slope(1024, 4)}) {
    CHECK(std::is_sorted(slope.begin(), slope.end()));
    double worst = 0;
    for (size_t n = 0; n < slope.size(); ++n)
      worst = std::max(worst, std::abs(std::hypot<double>(slope[n], slope[slope.size() - 1 - n]) - 1));
    CHECK(worst < 1e-7);
  }
}

}  // namespace sone::test
