// The FFT that opens each of the standards' psychoacoustic models.
#pragma once

#include <complex>
#include <vector>

#include "codec/dsp/fft.h"

namespace sone::psycho::iso {

/// The lines from 0 Hz to half the sample rate, both included.
using Spectrum = std::vector<std::complex<float>>;

/// An unnormalised FFT under a Hann window of height 1.
class HannFft {
 public:
  explicit HannFft(int size);

  int size() const { return static_cast<int>(window_.size()); }
  /// Of the size() samples around `centre`.
  void transform(const float* centre, Spectrum& spectrum);
  /// The energy that a sine of this amplitude gives its own line.
  double sine_energy(double amplitude) const;

 private:
  dsp::RealFft fft_;
  std::vector<float> window_;
  std::vector<float> scratch_;
};

/// ISO/IEC 11172-3, Tables D.1 and D.4, which follow Terhardt's formula up to a limit. A full-scale sine is at 96 dB.
double absolute_threshold_db(double hz);

}  // namespace sone::psycho::iso
