#include "psycho/peaq/meter.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "codec/dsp/denormals.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::peaq {
namespace {

// The rules of ITU-R BS.1387, Annex 2, 5.2.4.
constexpr int kSettlingFrames = 24;
constexpr int kFramesAfterLoudness = 3;
constexpr double kAudibleSone = 0.1;
constexpr float kLeastEnergy = 8000 / (kFullScale * kFullScale);
constexpr float kLeastSumOfFiveSamples = 200 / kFullScale;

void take_as_16_bits(const float* interleaved, size_t stride, size_t count, float* samples) {
  for (size_t i = 0; i < count; ++i) {
    const float clipped = std::min(kFullScale - 1, std::max(-kFullScale, interleaved[i * stride] * kFullScale));
    samples[i] = static_cast<float>(std::lrint(clipped)) / kFullScale;
  }
}

bool is_active(std::span<const float> x) {
  for (size_t i = 5; i < x.size(); ++i) {
    const float total =
        std::abs(x[i - 4]) + std::abs(x[i - 3]) + std::abs(x[i - 2]) + std::abs(x[i - 1]) + std::abs(x[i]);
    if (total >= kLeastSumOfFiveSamples) return true;
  }
  return false;
}

}  // namespace

Meter::Meter(int channels, Observer observer)
    : channels_(channels), differences_(channels), observer_(std::move(observer)) {
  assert(channels >= 1 && channels <= kMaxMeterChannels);
}

void Meter::write(std::span<const float> reference, std::span<const float> test) {
  const size_t stride = channels_.size();
  assert(reference.size() == test.size() && reference.size() % stride == 0);
  for (size_t at = 0; at < reference.size();) {
    const size_t count = std::min((reference.size() - at) / stride, kFrameLength - filled_);
    for (size_t c = 0; c < stride; ++c) {
      take_as_16_bits(&reference[at + c], stride, count, &channels_[c].reference.samples[filled_]);
      take_as_16_bits(&test[at + c], stride, count, &channels_[c].test.samples[filled_]);
    }
    at += count * stride;
    filled_ += count;
    if (filled_ == kFrameLength) measure_frame();
  }
}

Result<Grade> Meter::finish() {
  if (filled_ > 0) measure_frame();
  const Result<Variables> variables = until_last_activity_.variables();
  SONE_TRY(variables);
  return grade_of(*variables);
}

FrameSelection Meter::select_frame() {
  const auto is_audible = [](const Channel& channel) {
    return channel.reference.ear.loudness_sone() > kAudibleSone && channel.test.ear.loudness_sone() > kAudibleSone;
  };
  const auto is_energetic = [](const Channel& channel) {
    return std::max(channel.reference.ear.patterns().newer_energy, channel.test.ear.patterns().newer_energy) >=
           kLeastEnergy;
  };
  if (!first_loud_frame_ && std::ranges::any_of(channels_, is_audible)) first_loud_frame_ = frame_;
  return {.settled = frame_ >= kSettlingFrames,
          .loud = first_loud_frame_ && frame_ >= *first_loud_frame_ + kFramesAfterLoudness,
          .energetic = std::ranges::any_of(channels_, is_energetic)};
}

void Meter::measure_frame() {
  const dsp::FlushDenormals flush_denormals;
  bool active = false;
  for (size_t c = 0; c < channels_.size(); ++c) {
    Channel& channel = channels_[c];
    active = active || is_active(channel.reference.samples);
    for (Signal* signal : {&channel.reference, &channel.test}) {
      signal->ear.listen(signal->samples.data());
      std::fill(std::shift_left(signal->samples.begin(), signal->samples.end(), kHop), signal->samples.end(), 0.0F);
    }
    differences_[c] = channel.comparator.compare(channel.reference.ear.patterns(), channel.test.ear.patterns());
  }
  if (observer_) observer_(differences_);

  const FrameSelection selection = select_frame();
  if (active && !since_first_activity_) since_first_activity_.emplace();
  if (since_first_activity_) since_first_activity_->add(differences_, selection);
  if (active) until_last_activity_ = *since_first_activity_;
  filled_ = kFrameLength - kHop;
  ++frame_;
}

}  // namespace sone::peaq
