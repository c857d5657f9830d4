#include "encoder/mpa/layer12/stream_plan.h"

#include <algorithm>
#include <cmath>

#include "codec/mpa/layer12_frame.h"
#include "encoder/search/rate_control.h"

namespace sone::mpa::layer12 {

int StreamPlan::subbands() const {
  const int rate_hz = header.sample_rate_hz();
  const int wanted =
      config.bandwidth_hz > 0 ? (2 * kSubbands * config.bandwidth_hz + rate_hz - 1) / rate_hz : kSubbands;
  return std::min(SubbandLayout(header).sblimit, wanted);
}

/// Without a bit reservoir frames are independent, so a segment's length matters only as the span over which an average
/// is kept.
int StreamPlan::frames_per_segment() const {
  constexpr int kConstantSegmentSamples = 32 * 1152;
  constexpr int kVariableSegmentSamples = 256 * 1152;
  return (is_constant() ? kConstantSegmentSamples : kVariableSegmentSamples) / header.samples_per_frame();
}

/// Distortion is counted by 1152 samples, so a higher rate must count it for less.
float StreamPlan::log2_lambda_of(float quality) const {
  constexpr float kAacFramesPerSecond = 44100.0F / 1024;
  return search::log2_lambda_of_quality(quality) +
         std::log2(static_cast<float>(header.sample_rate_hz()) / 1152 / kAacFramesPerSecond);
}

}  // namespace sone::mpa::layer12
