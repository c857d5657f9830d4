#include "decoder/aac/range_control.h"

#include <algorithm>
#include <cmath>

#include "codec/dsp/vector_math.h"

namespace sone::aac {

float RangeControl::factor(const DynamicRangeInfo::Band& band) const {
  return band.gain == 0 ? 1 : std::exp2((band.gain < 0 ? cut_ : boost_) * band.gain / kDrcStepsPerOctave);
}

void RangeControl::apply_to_spectrum(std::span<float> spectrum) const {
  int bottom = 0;
  for (const DynamicRangeInfo::Band& band : bands_) {
    const int top = std::clamp(kDrcLinesPerUnit * (band.top + 1), bottom, static_cast<int>(spectrum.size()));
    if (band.gain != 0) dsp::scale(spectrum.data() + bottom, factor(band), top - bottom, spectrum.data() + bottom);
    bottom = top;
  }
}

void RangeControl::apply_to_samples(std::span<float* const> planes, int length) {
  const float start = ramp_start_;
  ramp_start_ = factor(bands_[0]);
  if (start == 1 && ramp_start_ == 1) return;
  const float slope = (ramp_start_ - start) / static_cast<float>(length);
  for (float* plane : planes) {
    for (int n = 0; n < length; ++n) plane[n] *= start + slope * static_cast<float>(n + 1);
  }
}

}  // namespace sone::aac
