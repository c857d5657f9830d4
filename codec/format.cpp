#include "codec/format.h"

#include <array>

namespace sone {

std::string_view name(Codec codec) {
  constexpr std::array<std::string_view, 11> kNames = {
      "mp1", "mp2", "mp3", "aac", "aac-main", "aac-ssr", "aac-ltp", "he-aac", "he-aac-v2", "aac-ld", "aac-eld"};
  const auto index = static_cast<size_t>(codec);
  return index < kNames.size() ? kNames[index] : "unknown";
}

std::string_view name(Container container) {
  constexpr std::array<std::string_view, 8> kNames = {"raw",  "mpa",  "mp4",          "adts",
                                                      "adif", "latm", "latm-in-band", "latm-out-of-band"};
  const auto index = static_cast<size_t>(container);
  return index < kNames.size() ? kNames[index] : "unknown";
}

uint32_t default_channel_mask(int channels) {
  using namespace speaker;
  constexpr uint32_t kFront = kFrontLeft | kFrontRight;
  constexpr uint32_t kBack = kBackLeft | kBackRight;
  constexpr uint32_t kSide = kSideLeft | kSideRight;
  switch (channels) {
    case 1:
      return kFrontCentre;
    case 2:
      return kFront;
    case 3:
      return kFront | kFrontCentre;
    case 4:
      return kFront | kBack;
    case 5:
      return kFront | kFrontCentre | kBack;
    case 6:
      return kFront | kFrontCentre | kLowFrequency | kBack;
    case 7:
      return kFront | kFrontCentre | kLowFrequency | kBackCentre | kSide;
    case 8:
      return kFront | kFrontCentre | kLowFrequency | kBack | kSide;
    default:
      return 0;
  }
}

}  // namespace sone
