#include "decoder/aac/concealment.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "codec/dsp/vector_math.h"
#include "decoder/aac/noise.h"

namespace sone::aac {
namespace {

/// 3 dB a frame.
constexpr float kFadeStep = 1 / std::numbers::sqrt2_v<float>;

/// Spreads the last short window, which is nearest to the gap, over the lines of a long one at the same power.
void lengthen(std::span<float> spectrum) {
  const float gain = std::sqrt(static_cast<float>(kShortWindows));
  const std::span<const float> last = spectrum.last(spectrum.size() / kShortWindows);
  for (size_t k = 0; k < spectrum.size(); ++k) spectrum[k] = gain * last[k / kShortWindows];
}

/// Makes the last frame a long one that can follow it, with random signs.
void repeat(uint64_t seed, float gain, Window& window, std::span<float> spectrum) {
  if (window.sequence == WindowSequence::eight_short) lengthen(spectrum);
  const bool ended_short =
      window.sequence == WindowSequence::eight_short || window.sequence == WindowSequence::long_start;
  window = {ended_short ? WindowSequence::long_stop : WindowSequence::only_long, window.shape, window.shape};

  Random random(seed);
  for (float& line : spectrum) line *= std::copysign(gain, random.next());
}

/// Of a band of a long window. Of short windows it takes the first, which is nearest to the gap, at the same power.
float energy_of(const float* spectrum, bool is_short, int first, int end) {
  float energy = 0;
  for (int k = first; k < end; ++k) {
    const float line = spectrum[is_short ? k / kShortWindows : k];
    energy += line * line;
  }
  return is_short ? kShortWindows * energy : energy;
}

}  // namespace

void Concealment::conceal(uint64_t seed, Window& window, std::span<float> spectrum) {
  fade_steps_ = std::min(fade_steps_ + 1, kFadeFrames);
  repeat(seed, fade_steps_ < kFadeFrames ? kFadeStep : 0, window, spectrum);
}

void Concealment::interpolate(uint64_t seed, const Bands& bands, Window next_window, const float* next_spectrum,
                              Window& window, std::span<float> spectrum) {
  if (fade_steps_ > 0) return conceal(seed, window, spectrum);
  repeat(seed, 1, window, spectrum);
  const bool next_is_short = next_window.sequence == WindowSequence::eight_short;
  const bool next_starts_short = next_is_short || next_window.sequence == WindowSequence::long_stop;
  if (next_starts_short && window.sequence == WindowSequence::only_long) window.sequence = WindowSequence::long_start;

  for (int sfb = 0; sfb < bands.count(); ++sfb) {
    const int first = bands.offsets[sfb];
    const int end = bands.offsets[sfb + 1];
    const float before = energy_of(spectrum.data(), false, first, end) + 1;
    const float after = energy_of(next_spectrum, next_is_short, first, end) + 1;
    const float gain = std::sqrt(std::sqrt(after / before));
    for (int k = first; k < end; ++k) spectrum[k] *= gain;
  }
}

void Concealment::fade_in(std::span<float> spectrum) {
  if (fade_steps_ == 0 || --fade_steps_ == 0) return;
  const float gain = std::pow(kFadeStep, static_cast<float>(fade_steps_));
  dsp::scale(spectrum.data(), gain, static_cast<int>(spectrum.size()), spectrum.data());
}

}  // namespace sone::aac
