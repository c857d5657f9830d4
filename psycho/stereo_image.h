// A measure of the stereo image, which PEAQ cannot judge, since it hears each channel alone.
//
// In tiles two auditory filters wide and 96 ms long, it compares the two cues of binaural models: the channels' level
// difference, and their coherence. It is not fitted to listeners, and it does not count what an encoder leaves out.
#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/dsp/fft.h"

namespace sone::psycho {

class ImageMeter {
 public:
  ImageMeter();

  /// The next stretch of both signals: interleaved stereo at 48 kHz, aligned and equally long.
  void write(std::span<const float> reference, std::span<const float> test);
  /// The mean error of the cues, weighted by loudness. 0 is the same image; a mono mix of diffuse sound has about 180.
  /// None if no tile has sound in both signals.
  std::optional<double> error() const;

 private:
  static constexpr int kWindow = 1024;
  static constexpr int kHop = kWindow / 2;
  static constexpr int kHopsPerTile = 8;
  static constexpr int kBands = 16;

  struct Moments {
    double left = 0;
    double right = 0;
    std::complex<double> cross;
  };
  using BandMoments = std::array<Moments, kBands>;

  struct Signal {
    std::array<std::array<float, kWindow>, 2> samples{};
    std::array<BandMoments, kHopsPerTile> hops{};  // the latest ones, as a ring

    Moments tile(int band) const;
  };

  void measure_hop(Signal& signal);
  void compare_tiles();

  dsp::RealFft fft_{kWindow};
  std::vector<float> window_;
  std::array<int, kBands + 1> edges_{};  // in bins

  Signal reference_;
  Signal test_;
  int filled_ = 0;
  int64_t hops_ = 0;
  double weighted_error_ = 0;
  double weight_ = 0;
};

}  // namespace sone::psycho
