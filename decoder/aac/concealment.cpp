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

}  // namespace

void Concealment::conceal(uint64_t seed, Window& window, std::span<float> spectrum) {
  if (window.sequence == WindowSequence::eight_short) lengthen(spectrum);
  const bool ended_short =
      window.sequence == WindowSequence::eight_short || window.sequence == WindowSequence::long_start;
  window = {ended_short ? WindowSequence::long_stop : WindowSequence::only_long, window.shape, window.shape};

  fade_steps_ = std::min(fade_steps_ + 1, kFadeFrames);
  const float gain = fade_steps_ < kFadeFrames ? kFadeStep : 0;
  Random random(seed);
  for (float& line : spectrum) line *= std::copysign(gain, random.next());
}

void Concealment::fade_in(std::span<float> spectrum) {
  if (fade_steps_ == 0 || --fade_steps_ == 0) return;
  const float gain = std::pow(kFadeStep, static_cast<float>(fade_steps_));
  dsp::scale(spectrum.data(), gain, static_cast<int>(spectrum.size()), spectrum.data());
}

}  // namespace sone::aac
