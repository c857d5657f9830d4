// What follows from an EncoderConfig.
#pragma once

#include "codec/aac/parameters.h"
#include "codec/format.h"
#include "sone/encoder_config.h"

namespace sone {

/// Whether one chain codes each frame as it comes in.
inline bool runs_live(const EncoderConfig& config) { return config.live || is_low_delay(config.codec); }

inline bool has_sbr(const EncoderConfig& config) {
  return is_he_aac(config.codec) || (config.codec == Codec::aac_eld && config.aac.eld_sbr != EldSbr::none);
}

/// How many samples of the input one of AAC's core stands for.
inline int samples_per_core_sample(const EncoderConfig& config) {
  return has_sbr(config) && config.aac.eld_sbr != EldSbr::single_rate ? 2 : 1;
}

inline int core_rate_hz(const EncoderConfig& config) {
  return config.format.sample_rate_hz / samples_per_core_sample(config);
}

inline int core_frame_length(const EncoderConfig& config) {
  if (config.aac.frame_length != 0) return config.aac.frame_length;
  return is_low_delay(config.codec) ? aac::kFrameLength512 : aac::kFrameLength;
}

}  // namespace sone
