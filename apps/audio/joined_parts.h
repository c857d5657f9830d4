// Stretches of files, one after another: a track of a cue sheet, or all that --join joins.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "apps/audio/programme.h"

namespace sone::app {

struct Part {
  std::string path;
  std::optional<PcmLayout> raw{};  ///< For the image of a CD.
  double start_seconds = 0;
  std::optional<double> end_seconds{};
  /// Whether a chapter starts with it. A whole file that has several chapters of its own brings those instead.
  bool starts_chapter = false;
  std::string title{};  ///< Of that chapter. If it is empty, the file's title stands in, or else its name.
};

/// The programme has the highest rate and the most channels of any part, and the tags that no two parts disagree on.
/// One file is open at a time. Errors name the file.
Result<std::unique_ptr<Programme>> join_parts(std::vector<Part> parts, const InputOptions& options);

}  // namespace sone::app
