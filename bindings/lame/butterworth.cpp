#include "bindings/lame/butterworth.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sone::lame {
namespace {

using std::numbers::pi;

/// More would be steeper, and would smear the sound near the corner for longer.
constexpr double kMostSections = 4;
/// Memory below this is cleared, since arithmetic on denormal numbers is slow.
constexpr double kInaudible = 1e-30;

/// The analogue frequency that the bilinear transform maps to `hz`.
double warped(double hz, int sample_rate_hz) { return std::tan(pi * std::clamp(hz / sample_rate_hz, 1e-5, 0.499)); }

}  // namespace

Butterworth::Butterworth(Kind kind, const PcmFormat& format, double pass_hz, double stop_hz)
    : channels_(format.channels) {
  const double corner = warped((pass_hz + stop_hz) / 2, format.sample_rate_hz);
  // Each section falls by 40 dB a decade.
  const double decades = std::abs(std::log10(warped(stop_hz, format.sample_rate_hz) / corner));
  const auto count = static_cast<int>(std::ceil(0.5 / std::max(decades, 0.5 / kMostSections)));
  for (int section = 0; section < count; ++section) {
    const double damping = 2 * std::sin(pi * (2 * section + 1) / (4 * count));
    const double a0 = 1 + damping * corner + corner * corner;
    const double b0 = (kind == Kind::lowpass ? corner * corner : 1) / a0;
    sections_.push_back({.b0 = b0,
                         .b1 = kind == Kind::lowpass ? 2 * b0 : -2 * b0,
                         .a1 = 2 * (corner * corner - 1) / a0,
                         .a2 = (1 - damping * corner + corner * corner) / a0});
  }
}

void Butterworth::apply(std::span<float> pcm) {
  for (size_t at = 0; at < pcm.size(); ++at) {
    double value = pcm[at];
    for (Section& section : sections_) {
      auto& [first, second] = section.memory[at % channels_];
      const double input = value;
      value = section.b0 * input + first;
      if (std::abs(value) < kInaudible) value = 0;
      first = section.b1 * input - section.a1 * value + second;
      second = section.b0 * input - section.a2 * value;
    }
    pcm[at] = static_cast<float>(value);
  }
}

}  // namespace sone::lame
