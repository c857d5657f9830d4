// Between fdk-aac's channel modes and orders and sone's channel masks, whose PCM is always in WAV order.
#pragma once

#include <fdk-aac/FDK_audio.h>

#include <cstdint>

namespace sone::fdk {

inline constexpr int kMaxModeChannels = 8;

// Bits of a WAVE_FORMAT_EXTENSIBLE mask. Of a pair, the lower bit is the left speaker.
inline constexpr uint32_t kFrontPair = 0x3;
inline constexpr uint32_t kCentre = 0x4;
inline constexpr uint32_t kLfe = 0x8;
inline constexpr uint32_t kBackPair = 0x30;
inline constexpr uint32_t kInnerFrontPair = 0xC0;
inline constexpr uint32_t kBackCentre = 0x100;
inline constexpr uint32_t kSidePair = 0x600;
inline constexpr uint32_t kTopFrontPair = 0x5000;
inline constexpr uint32_t k5Point1 = kFrontPair | kCentre | kLfe | kBackPair;
inline constexpr uint32_t k7Point1 = k5Point1 | kSidePair;

/// 0 for a value that is no CHANNEL_MODE, or one that sone lacks.
uint32_t speakers_of_mode(UINT mode);

/// The speaker that a channel of PCM in WAV order feeds, and the reverse.
uint32_t speaker_of_channel(uint32_t mask, int channel);
int channel_of_speaker(uint32_t mask, uint32_t speaker);

/// The same channel's place in MPEG order, which runs from the centre to the back, and then has the LFE.
int place_in_mpeg_order(uint32_t mask, uint32_t speaker);

AUDIO_CHANNEL_TYPE type_of(uint32_t speaker);
/// A speaker's place among those of its type.
int index_within_type(uint32_t mask, uint32_t speaker);

}  // namespace sone::fdk
