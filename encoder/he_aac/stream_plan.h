// The settings of HE-AAC, or of AAC-ELD with SBR, checked and resolved.
#pragma once

#include "encoder/aac/stream_plan.h"
#include "encoder/chain/settings.h"
#include "encoder/he_aac/tuning.h"
#include "encoder/sbr/setup.h"

namespace sone::he_aac {

struct StreamPlan {
  aac::StreamPlan core;
  sbr::SetupCatalogue catalogue;
  sbr::Setup setup;  ///< The one that suits the bitrate.
  ps::Tuning ps_tuning;

  /// Takes the settings that a live stream may change. It allocates only for an error, and then changes nothing.
  Status set_rate(const EncoderConfig& wanted);

  bool has_ps() const { return core.config.codec == Codec::he_aac_v2; }
  /// The input's rate over the core's.
  int rate_factor() const { return samples_per_core_sample(core.config); }
  // These two are in samples of the input, as in EncoderInfo.
  int frame_length() const { return rate_factor() * core.stream.frame_length; }
  int delay_samples() const;
  int bandwidth_hz() const;
  /// The least that an element's payload can always be cut down to with a setup.
  int least_payload_bytes(const sbr::Setup& in_force, int channels) const;
  /// The longest payload of an element, which leaves every other its share.
  int max_payload_bytes(const sbr::Setup& in_force, int channels) const;
};

Result<StreamPlan> plan_stream(const EncoderConfig& config, const Tuning& tuning);

}  // namespace sone::he_aac
