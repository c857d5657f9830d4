#pragma once

#include <fdk-aac/aacdecoder_lib.h>

#include "bindings/fdk/output_channels.h"
#include "sone/decoder.h"

namespace sone::fdk {

/// Those of the decoder's numbered parameters that have an effect.
struct DecoderParameters {
  ChannelSettings channels;
  int drc_boost = 0;
  int drc_cut = 0;
  bool applies_drc = true;
  bool low_power_sbr = false;

  /// False, with nothing changed, for an unknown parameter or an illegal value.
  bool set(AACDEC_PARAM id, INT value);
  DecoderConfig to_config() const;
};

}  // namespace sone::fdk
