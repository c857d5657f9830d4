#include "bindings/fdk/speakers.h"

#include <bit>

namespace sone::fdk {
namespace {

struct Group {
  uint32_t speakers;
  AUDIO_CHANNEL_TYPE type;
};

constexpr uint32_t kTopBack = 0x38000;

/// In MPEG order. The last group has whatever else is overhead.
constexpr Group kGroups[] = {
    {kCentre, ACT_FRONT},     {kInnerFrontPair, ACT_FRONT},
    {kFrontPair, ACT_FRONT},  {kSidePair, ACT_SIDE},
    {kBackPair, ACT_BACK},    {kBackCentre, ACT_BACK},
    {kLfe, ACT_LFE},          {kTopFrontPair, ACT_FRONT_TOP},
    {kTopBack, ACT_BACK_TOP}, {~(k7Point1 | kInnerFrontPair | kBackCentre | kTopFrontPair | kTopBack), ACT_TOP}};

/// All speakers that come before this one in MPEG order; of its own type only, on request.
uint32_t speakers_before(uint32_t speaker, bool of_its_type) {
  uint32_t before = 0;
  for (const Group& group : kGroups) {
    if ((group.speakers & speaker) != 0) return before | (group.speakers & (speaker - 1));
    if (!of_its_type || group.type == type_of(speaker)) before |= group.speakers;
  }
  return before;
}

}  // namespace

uint32_t speakers_of_mode(UINT mode) {
  switch (mode) {
    case MODE_1:
      return kCentre;
    case MODE_2:
      return kFrontPair;
    case MODE_1_2:
      return kCentre | kFrontPair;
    case MODE_1_2_1:
      return kCentre | kFrontPair | kBackCentre;
    case MODE_1_2_2:
      return kCentre | kFrontPair | kBackPair;
    case MODE_1_2_2_1:
      return k5Point1;
    case MODE_6_1:
      return k5Point1 | kBackCentre;
    case MODE_1_2_2_2_1:
    case MODE_7_1_FRONT_CENTER:
      return k5Point1 | kInnerFrontPair;
    case MODE_7_1_BACK:
    case MODE_7_1_REAR_SURROUND:
      return k7Point1;
    case MODE_7_1_TOP_FRONT:
      return k5Point1 | kTopFrontPair;
    default:
      return 0;
  }
}

uint32_t speaker_of_channel(uint32_t mask, int channel) {
  for (; channel > 0; --channel) mask &= mask - 1;
  return mask & ~(mask - 1);
}

int channel_of_speaker(uint32_t mask, uint32_t speaker) { return std::popcount(mask & (speaker - 1)); }

int place_in_mpeg_order(uint32_t mask, uint32_t speaker) {
  return std::popcount(mask & speakers_before(speaker, /*of_its_type=*/false));
}

AUDIO_CHANNEL_TYPE type_of(uint32_t speaker) {
  for (const Group& group : kGroups) {
    if ((group.speakers & speaker) != 0) return group.type;
  }
  return ACT_NONE;
}

int index_within_type(uint32_t mask, uint32_t speaker) {
  return std::popcount(mask & speakers_before(speaker, /*of_its_type=*/true));
}

}  // namespace sone::fdk
