// What a position in Layer III's intensity stereo means: how much of the coded signal each channel gets.
#pragma once

#include <cmath>

namespace sone::mpa {

struct IntensityGains {
  float left;
  float right;
};

/// MPEG-1's positions are below this one, which says that a band is not in intensity stereo.
inline constexpr int kIllegalIsPos = 7;

/// ISO/IEC 11172-3, 2.4.3.4.9.3
inline IntensityGains mpeg1_intensity_gains(int is_pos) {
  // is_ratio / (1 + is_ratio), where is_ratio = tan(is_pos pi / 12)
  constexpr float kLeftShare[] = {0, 0.21132487F, 0.36602540F, 0.5F, 0.63397460F, 0.78867513F, 1};
  return {kLeftShare[is_pos], kLeftShare[6 - is_pos]};
}

/// ISO/IEC 13818-3, 2.4.3.2
inline IntensityGains lsf_intensity_gains(int is_pos, int intensity_scale) {
  const int steps = (is_pos + 1) / 2;
  const float gain = std::exp2(-0.25F * static_cast<float>(steps << intensity_scale));
  return is_pos % 2 == 1 ? IntensityGains{gain, 1} : IntensityGains{1, gain};
}

}  // namespace sone::mpa
