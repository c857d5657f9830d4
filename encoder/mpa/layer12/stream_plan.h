// A Layer I or II stream's settings, checked and resolved.
#pragma once

#include "codec/mpa/header.h"
#include "encoder/mpa/layer12/tuning.h"
#include "sone/encoder_config.h"

namespace sone::mpa::layer12 {

struct StreamPlan {
  EncoderConfig config;
  Tuning tuning;
  Header header;  ///< From stream_header(). If its mode is joint_stereo, each frame chooses that or stereo.

  bool is_constant() const { return config.rate_mode == RateMode::constant; }
  /// No subband from this one up is coded.
  int subbands() const;
  int bandwidth_hz() const { return subbands() * header.sample_rate_hz() / (2 * kSubbands); }
  int frames_per_segment() const;
  /// The lambda of a constant quality.
  float log2_lambda_of(float quality) const;
};

}  // namespace sone::mpa::layer12
