// Cue sheets, as CDRWIN defined them and as CD rippers write them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "apps/tags/metadata.h"
#include "sone/result.h"

namespace sone::app {

inline constexpr int kCueFramesPerSecond = 75;

struct CuePosition {
  size_t file = 0;
  int64_t frame = 0;

  auto operator<=>(const CuePosition&) const = default;  // NOLINT(modernize-use-nullptr): its 0 is no pointer
};

struct CueFile {
  std::string name;
  bool is_raw = false;  ///< The bare samples of a CD.
};

struct CueTrack {
  int number = 0;
  bool is_audio = true;
  CuePosition start;  ///< INDEX 01, or for data the first index.
  Fields fields;
};

struct CueSheet {
  Fields fields;
  std::vector<CueFile> files;
  std::vector<CueTrack> tracks;  ///< At least one. Their numbers and their starts rise.
};

/// Takes UTF-8. Errors name the line.
Result<CueSheet> parse_cue_sheet(std::string_view content);

}  // namespace sone::app
