// The tables of ISO/IEC 14496-3, 4.6.18 and Annex 4.A.
#pragma once

#include <array>
#include <cstdint>

#include "codec/bits/delta_code.h"

namespace sone::sbr {

/// T codes differences over time and F over frequency; Bal is the balance of a coupled pair; 15db stands for 1.5 dB.
extern const DeltaCode kTHuffmanEnv15db, kFHuffmanEnv15db, kTHuffmanEnvBal15db, kFHuffmanEnvBal15db;
extern const DeltaCode kTHuffmanEnv30db, kFHuffmanEnv30db, kTHuffmanEnvBal30db, kFHuffmanEnvBal30db;
extern const DeltaCode kTHuffmanNoise30db, kTHuffmanNoiseBal30db;

/// What each bs_start_freq adds to the lowest start band, by ascending SBR rate (ISO/IEC 14496-3, 4.6.18.3.2.1).
struct StartOffsets {
  int rate_hz;
  int8_t offsets[16];
};
extern const std::array<StartOffsets, 9> kStartOffsets;

/// newBw, by the previous and then the current bs_invf_mode (ISO/IEC 14496-3, 4.6.18.6.2).
extern const std::array<std::array<float, 4>, 4> kChirpTargets;

/// Amplitude factors, by bs_limiter_gains.
extern const std::array<float, 4> kLimiterGains;
/// By bs_limiter_bands; 0 asks for a single band.
extern const std::array<float, 4> kLimiterBandsPerOctave;
/// h_smooth, from the current slot backwards.
extern const std::array<float, 5> kSmoothingFilter;

/// The noise table V, followed by its own start so that a slot's run of entries never wraps.
inline constexpr int kNoisePeriod = 512;
extern const std::array<float, kNoisePeriod + 64> kNoiseRe, kNoiseIm;

}  // namespace sone::sbr
