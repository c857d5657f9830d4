// The encoder's numbered parameters: their legal values, their defaults, and what they ask of sone.
#pragma once

#include <fdk-aac/aacenc_lib.h>

#include "bindings/fdk/speakers.h"
#include "sone/encoder_config.h"

namespace sone::fdk {

inline constexpr UINT kUnset = ~UINT{0};
inline constexpr UINT kAutomaticHeaderPeriod = 0xFF;
/// The standard's limit on a block, by which callers size their buffers.
inline constexpr int kMaxBytesPerChannel = 768;

struct EncoderParameters {
  UINT object_type = AOT_AAC_LC;
  UINT bitrate_bps = kUnset;
  UINT vbr_mode = 0;
  UINT sample_rate_hz = 0;
  UINT sbr_mode = kUnset;
  UINT granule_length = kUnset;
  UINT channel_mode = MODE_UNKNOWN;
  UINT channel_order = 0;
  UINT sbr_ratio = 0;
  UINT afterburner = 0;
  UINT bandwidth_hz = 0;
  UINT peak_bitrate_bps = kUnset;
  UINT transport = kUnset;
  UINT header_period = kAutomaticHeaderPeriod;
  UINT signalling = kUnset;
  UINT subframes = 1;
  UINT mux_version = 0;
  UINT protection = 0;
  UINT ancillary_bitrate_bps = 0;
  UINT metadata_mode = 0;

  bool operator==(const EncoderParameters&) const = default;
};

/// What the caller of aacEncOpen() said it would keep to.
struct EncoderLimits {
  bool has_sbr = true;
  bool has_ps = true;
  int channels = kMaxModeChannels;
};

AACENC_ERROR set_parameter(EncoderParameters& parameters, const EncoderLimits& limits, AACENC_PARAM id, UINT value);
/// 0 for an unknown parameter.
UINT get_parameter(const EncoderParameters& parameters, AACENC_PARAM id);

/// Whether values that are legal each on its own go together.
AACENC_ERROR check_combination(const EncoderParameters& parameters);

// The following need parameters that have passed that check.

/// Replaces what was left open by its default, and lowers a bitrate that is too high.
EncoderParameters with_defaults(EncoderParameters parameters);
int highest_bitrate_bps(const EncoderParameters& parameters);
/// For parameters with their defaults. The cap on a packet exceeds what the bitrate needs by at least `spare_bytes`.
EncoderConfig to_config(const EncoderParameters& parameters, int spare_bytes);

/// Enough spare bytes for the largest StreamMuxConfig or ADIF header of any channel mode.
inline constexpr int kMaxHeaderBytes = 80;

}  // namespace sone::fdk
