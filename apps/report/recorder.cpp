#include "apps/report/recorder.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "codec/dsp/window.h"

namespace sone::app {
namespace {

constexpr int64_t kExcerptSamples = int64_t{10} * kMeterSampleRateHz;
/// Side lobes below -100 dB, so that an empty band looks empty.
constexpr double kWindowAlpha = 5;

}  // namespace

Spectrogram::Spectrogram() : window_(dsp::kbd_slope(kHop, kWindowAlpha)) {
  window_.resize(kLength);
  std::reverse_copy(window_.begin(), window_.begin() + kHop, window_.begin() + kHop);
}

void Spectrogram::write(std::span<const float> pcm, size_t channels) {
  constexpr float kSineGain = 0.29F * kLength;  // half of the window's area
  pending_.insert(pending_.end(), pcm.begin(), pcm.end());
  size_t at = 0;
  for (; at + kLength * channels <= pending_.size(); at += kHop * channels, ++frame_) {
    for (size_t c = 0; c < channels; ++c) {
      std::array<float, kLength> windowed;
      std::array<float, kLength / 2 + 1> re, im;
      for (size_t i = 0; i < kLength; ++i) windowed[i] = pending_[at + i * channels + c] * window_[i] * (1 / kSineGain);
      fft_.transform(windowed.data(), {re.data(), im.data()});
      for (size_t k = 0; k < re.size(); ++k) re[k] = re[k] * re[k] + im[k] * im[k];
      timeline_.add(frame_, re);
    }
  }
  pending_.erase(pending_.begin(), pending_.begin() + static_cast<ptrdiff_t>(at));
}

void Recorder::on_frame(int64_t frame, int /*channel*/, std::span<const float> noise_to_mask) {
  noise_to_mask_.add(frame, noise_to_mask);
  current_.noise_to_mask += std::reduce(noise_to_mask.begin(), noise_to_mask.end());
}

void Recorder::on_samples(std::span<const float> reference, std::span<const float> test) {
  std::vector<float> difference(reference.size());
  std::ranges::transform(test, reference, difference.begin(), std::minus());
  spectrograms_[0].write(reference, channels_);
  spectrograms_[1].write(test, channels_);
  spectrograms_[2].write(difference, channels_);
  keep_samples(reference, test);
}

/// Excerpts end between blocks, since the meters have then heard just what the excerpt holds.
void Recorder::keep_samples(std::span<const float> reference, std::span<const float> test) {
  current_.channels = channels_ > 1 ? 2 : 1;
  for (size_t at = 0; at < reference.size(); at += channels_, ++samples_) {
    std::copy_n(&reference[at], current_.channels, std::back_inserter(current_.reference));
    std::copy_n(&test[at], current_.channels, std::back_inserter(current_.test));
  }
  if (samples_ - current_.first_sample < kExcerptSamples) return;
  if (current_.noise_to_mask >= worst_.noise_to_mask) worst_ = std::move(current_);
  current_ = {};
  current_.first_sample = samples_;
}

}  // namespace sone::app
