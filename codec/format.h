// Facts about codecs and speaker layouts that every layer uses.
#pragma once

#include <cstdint>

#include "sone/format.h"

namespace sone {

constexpr bool is_mpa(Codec codec) { return codec == Codec::mp1 || codec == Codec::mp2 || codec == Codec::mp3; }
constexpr bool is_low_delay(Codec codec) { return codec == Codec::aac_ld || codec == Codec::aac_eld; }
/// AAC-ELD may have SBR too, but its configuration always says so.
constexpr bool is_he_aac(Codec codec) { return codec == Codec::he_aac || codec == Codec::he_aac_v2; }
constexpr bool is_latm_without_loas(Container container) {
  return container == Container::latm_in_band || container == Container::latm_out_of_band;
}

/// What SBR's filterbanks add to a decoder's delay, in samples of the core: 962 at the output's rate.
inline constexpr int kSbrDelayCoreSamples = 481;
inline constexpr int kLowDelaySbrCoreSamples = 32;

/// The standards' formulas, and so all spectra, put full scale here. PCM outside the frame coders has it at 1.
inline constexpr float kFullScale = 32768;

/// The bits of a WAVE_FORMAT_EXTENSIBLE channel mask.
namespace speaker {
inline constexpr uint32_t kFrontLeft = 0x1;
inline constexpr uint32_t kFrontRight = 0x2;
inline constexpr uint32_t kFrontCentre = 0x4;
inline constexpr uint32_t kLowFrequency = 0x8;
inline constexpr uint32_t kBackLeft = 0x10;
inline constexpr uint32_t kBackRight = 0x20;
inline constexpr uint32_t kFrontLeftOfCentre = 0x40;
inline constexpr uint32_t kFrontRightOfCentre = 0x80;
inline constexpr uint32_t kBackCentre = 0x100;
inline constexpr uint32_t kSideLeft = 0x200;
inline constexpr uint32_t kSideRight = 0x400;
}  // namespace speaker

/// The layout that WAV and FLAC files without a mask are taken to have; 0 above eight channels.
uint32_t default_channel_mask(int channels);

}  // namespace sone
