// What the report shows of a comparison, gathered as it runs, in bounded memory.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "apps/report/timeline.h"
#include "codec/dsp/fft.h"
#include "sone/meter.h"

namespace sone::app {

/// Mean power over the channels, where a full-scale sine reads about 1.
class Spectrogram {
 public:
  static constexpr size_t kHop = 256;

  Spectrogram();
  void write(std::span<const float> pcm, size_t channels);
  const Timeline& timeline() const { return timeline_; }

 private:
  static constexpr size_t kLength = 2 * kHop;

  dsp::RealFft fft_{kLength};
  dsp::AlignedVector<float> window_;
  std::vector<float> pending_;
  int64_t frame_ = 0;
  Timeline timeline_{kLength / 2, Timeline::Pooling::mean};
};

/// A stretch of both signals to listen to: the first two channels at most.
struct Excerpt {
  int64_t first_sample = 0;
  int channels = 1;
  std::vector<float> reference;
  std::vector<float> test;
  double noise_to_mask = 0;  ///< Summed over its frames and bands.
};

/// Everything here is at the meter's sample rate.
class Recorder final : public MeterObserver {
 public:
  explicit Recorder(int channels) : channels_(channels) {}

  void on_frame(int64_t frame, int channel, std::span<const float> noise_to_mask) override;
  void on_samples(std::span<const float> reference, std::span<const float> test) override;

  int64_t samples() const { return samples_; }
  /// Of the reference, the test, and their difference.
  const std::array<Spectrogram, 3>& spectrograms() const { return spectrograms_; }
  /// The worst of any channel, for each band.
  const Timeline& noise_to_mask() const { return noise_to_mask_; }
  /// The signals are cut into excerpts, and this is the one in which the noise stands out most.
  const Excerpt& worst_excerpt() const { return current_.noise_to_mask >= worst_.noise_to_mask ? current_ : worst_; }

 private:
  void keep_samples(std::span<const float> reference, std::span<const float> test);

  size_t channels_;
  int64_t samples_ = 0;
  std::array<Spectrogram, 3> spectrograms_;
  Timeline noise_to_mask_{band_centres_hz().size(), Timeline::Pooling::maximum};
  Excerpt current_;
  Excerpt worst_;
};

}  // namespace sone::app
