#include "encoder/chain/loudness.h"

#include <algorithm>
#include <cmath>

#include "codec/dsp/vector_math.h"

namespace sone {
namespace {

/// As in the momentary loudness of EBU R 128.
constexpr double kMomentSeconds = 0.4;
/// Faster follows a change of programme sooner, and spends more bits on soft passages that stay soft in playback.
constexpr double kFallDbPerSecond = 0.1;
/// One step of 16-bit audio. It keeps silence from decaying into denormal numbers.
constexpr float kLeastMeanSquare = 1;

float mean_square(const float* samples, int count) {
  return dsp::dot_product(samples, samples, count) / static_cast<float>(count);
}

}  // namespace

LoudnessFollower::LoudnessFollower(int sample_rate_hz, int frame_length) : frame_length_(frame_length) {
  const double frame_seconds = static_cast<double>(frame_length) / sample_rate_hz;
  moment_share_ = static_cast<float>(1 - std::exp(-frame_seconds / kMomentSeconds));
  fall_ = static_cast<float>(std::pow(10, -kFallDbPerSecond * frame_seconds / 10));
}

float LoudnessFollower::follow(const Pcm& pcm, int64_t end) {
  for (; position_ + frame_length_ <= end; position_ += frame_length_) {
    float level = kLeastMeanSquare;
    for (int channel = 0; channel < pcm.channels(); ++channel)
      level = std::max(level, mean_square(pcm.at(channel, position_), frame_length_));
    // The first moment is the plain mean of what there is.
    const float first_share = static_cast<float>(frame_length_) / static_cast<float>(position_ + frame_length_);
    moment_ += std::max(moment_share_, first_share) * (level - moment_);
    loudest_ = std::max(moment_, fall_ * loudest_);
  }
  return loudest_;
}

}  // namespace sone
