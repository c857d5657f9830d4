#include "decoder/mpa/deemphasis.h"

#include <cmath>
#include <numbers>

#include "codec/dsp/denormals.h"

namespace sone::mpa {
namespace {

/// The analogue filter (1 + s zero_s) / (1 + s pole_s).
struct Shelf {
  double zero_s;
  double pole_s;

  double power_gain(double hz) const {
    const double omega = 2 * std::numbers::pi * hz;
    return (1 + std::pow(omega * zero_s, 2)) / (1 + std::pow(omega * pole_s, 2));
  }
};

constexpr Shelf kShelf5015{15e-6, 50e-6};
constexpr Shelf kShelfJ17{1 / (3000 * 5 * std::numbers::sqrt3), 1.0 / 3000};

/// gain (1 - zero / z) / (1 - pole / z)
struct Filter {
  float gain;
  float zero;
  float pole;
};

/// A first-order filter's power gain is (1 + a p) / (1 + b p), with p = sin^2(pi f / fs). Making it the shelf's at two
/// frequencies keeps it within 0.2 dB of that up to 0.45 fs; the bilinear transform would be off by several times that.
Filter match(const Shelf& shelf, int sample_rate_hz) {
  constexpr double kLow = 0.1;  // of the sample rate
  constexpr double kHigh = 0.38;
  const double low_gain = shelf.power_gain(kLow * sample_rate_hz);
  const double high_gain = shelf.power_gain(kHigh * sample_rate_hz);
  const double low_slope = (low_gain - 1) / std::pow(std::sin(std::numbers::pi * kLow), 2);
  const double high_slope = (high_gain - 1) / std::pow(std::sin(std::numbers::pi * kHigh), 2);
  const double b = (high_slope - low_slope) / (low_gain - high_gain);
  const double a = low_slope + low_gain * b;
  const auto root = [](double c) { return (std::sqrt(1 + c) - 1) / (std::sqrt(1 + c) + 1); };
  return {static_cast<float>((1 - root(b)) / (1 - root(a))), static_cast<float>(root(a)), static_cast<float>(root(b))};
}

}  // namespace

void Deemphasis::apply(Emphasis emphasis, int sample_rate_hz, std::span<float> pcm) {
  if (emphasis != Emphasis::us_50_15 && emphasis != Emphasis::ccitt_j17) {
    last_input_ = last_output_ = pcm.back();
    return;
  }
  const dsp::FlushDenormals flush;
  const Filter filter = match(emphasis == Emphasis::us_50_15 ? kShelf5015 : kShelfJ17, sample_rate_hz);
  for (float& sample : pcm) {
    last_output_ = filter.gain * (sample - filter.zero * last_input_) + filter.pole * last_output_;
    last_input_ = sample;
    sample = last_output_;
  }
}

}  // namespace sone::mpa
