// The output resampler of 3GPP TS 26.401, for devices with a fixed, low rate such as 8 or 16 kHz.
#pragma once

#include <memory>
#include <span>

#include "sone/format.h"
#include "sone/result.h"

namespace sone {

/// Drops the QMF bands above the new Nyquist frequency and samples a cubic spline through the rest. It is cheap, not
/// transparent: errors are some 45 dB down below a seventh of the input rate, and grow above that.
///
/// The output is not shifted in time, and does not depend on how the input is cut up.
class SONE_API SplineResampler {
 public:
  /// The output rate must be below the input's, and at least a sixteenth of it.
  static Result<SplineResampler> create(const PcmFormat& input, int output_rate_hz);
  SplineResampler(SplineResampler&&) noexcept;
  SplineResampler& operator=(SplineResampler&&) noexcept;
  ~SplineResampler();

  /// Takes any number of interleaved values. The result lasts until the next call.
  std::span<const float> write(std::span<const float> pcm);
  /// Gives the last samples, and starts anew.
  std::span<const float> flush();

 private:
  class State;
  explicit SplineResampler(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

}  // namespace sone
