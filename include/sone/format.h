// What streams are made of. PCM is always interleaved float in WAV channel order, with full scale at plus and minus 1.
// A count of "samples" is per channel.
#pragma once

#include <cstdint>
#include <string_view>

#include "sone/result.h"

namespace sone {

enum class Codec {
  mp1,        ///< MPEG-1/2 Layer I
  mp2,        ///< MPEG-1/2 Layer II
  mp3,        ///< MPEG-1/2/2.5 Layer III
  aac,        ///< AAC, Low Complexity
  aac_main,   ///< AAC, Main profile
  aac_ssr,    ///< AAC, Scalable Sampling Rate profile
  aac_ltp,    ///< AAC with long-term prediction; decoded only
  he_aac,     ///< AAC-LC with spectral band replication (SBR)
  he_aac_v2,  ///< HE-AAC with parametric stereo (PS)
  aac_ld,     ///< AAC Low Delay
  aac_eld,    ///< AAC Enhanced Low Delay, with or without its own kind of SBR
};

enum class Container {
  raw,   ///< Bare packets; for AAC, described by an AudioSpecificConfig.
  mpa,   ///< MPEG audio frames back to back: .mp1, .mp2, .mp3
  mp4,   ///< .m4a, .m4b, .mp4
  adts,  ///< .aac
  adif,  ///< .adif
  latm,  ///< LATM in LOAS: .latm
  /// LATM without LOAS, for links that carry packets, such as RTP and Bluetooth. Each packet of an Encoder is an
  /// AudioMuxElement that begins with the StreamMuxConfig (muxConfigPresent = 1).
  latm_in_band,
  /// Likewise, but Encoder::stream_mux_config() travels apart from the packets (muxConfigPresent = 0).
  latm_out_of_band,
};

/// The names that the command line uses, such as "he-aac-v2" and "adts". They are string literals.
SONE_API std::string_view name(Codec codec);
SONE_API std::string_view name(Container container);

inline constexpr int kMaxChannels = 48;

struct PcmFormat {
  int sample_rate_hz = 0;
  int channels = 0;
  /// The speakers, as in WAVE_FORMAT_EXTENSIBLE: channel i feeds the i-th lowest bit. 0 leaves them unstated.
  uint32_t channel_mask = 0;

  bool operator==(const PcmFormat&) const = default;
};

}  // namespace sone
