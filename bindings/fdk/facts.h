// What the encoder's and the decoder's side both need to know.
#pragma once

#include <fdk-aac/FDK_audio.h>

#include <new>
#include <optional>

#include "sone/format.h"

namespace sone::fdk {

/// What a decoder's SBR tool adds to the core's delay, at twice the core's rate (ISO/IEC 14496-3, 4.6.18).
inline constexpr int kSbrDelaySamples = 962;
/// The same of low-delay SBR, in samples of the core.
inline constexpr int kLowDelaySbrCoreSamples = 32;

constexpr bool is_he_aac(Codec codec) { return codec == Codec::he_aac || codec == Codec::he_aac_v2; }
constexpr bool is_low_delay(Codec codec) { return codec == Codec::aac_ld || codec == Codec::aac_eld; }

constexpr bool is_latm(Container container) {
  return container == Container::latm || container == Container::latm_in_band ||
         container == Container::latm_out_of_band;
}

/// Nothing for a value that is no TRANSPORT_TYPE, or one that sone lacks.
constexpr std::optional<Container> container_of(UINT transport) {
  switch (transport) {
    case TT_MP4_RAW:
      return Container::raw;
    case TT_MP4_ADIF:
      return Container::adif;
    case TT_MP4_ADTS:
      return Container::adts;
    case TT_MP4_LATM_MCP1:
      return Container::latm_in_band;
    case TT_MP4_LATM_MCP0:
      return Container::latm_out_of_band;
    case TT_MP4_LOAS:
      return Container::latm;
    default:
      return std::nullopt;
  }
}

/// The result of `call`, or `failure` if memory ran out. That is all that sone throws, and C cannot catch it.
template <typename Code, typename Call>
Code unless_out_of_memory(Code failure, const Call& call) {
  try {
    return call();
  } catch (const std::bad_alloc&) {
    return failure;
  }
}

}  // namespace sone::fdk
