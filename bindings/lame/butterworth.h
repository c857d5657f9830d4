#pragma once

#include <array>
#include <span>
#include <vector>

#include "sone/format.h"

namespace sone::lame {

/// A high-pass or low-pass filter for one or two channels, as a chain of second-order sections.
class Butterworth {
 public:
  enum class Kind { highpass, lowpass };

  /// The response falls from `pass_hz` to about -20 dB at `stop_hz`, or as steeply as the eighth order allows.
  Butterworth(Kind kind, const PcmFormat& format, double pass_hz, double stop_hz);

  void apply(std::span<float> pcm);

 private:
  struct Section {
    double b0, b1;  // b2 equals b0
    double a1, a2;
    std::array<std::array<double, 2>, 2> memory{};  // by channel
  };

  int channels_;
  std::vector<Section> sections_;
};

}  // namespace sone::lame
