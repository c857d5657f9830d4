// Tags and cover art, from an input and from the command line.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "apps/system/input_file.h"
#include "apps/tags/tag_module.h"

namespace sone::app {

struct TagOptions {
  static constexpr std::string_view kFolderCover = "auto";

  bool copy = true;                      ///< Carry over the input's tags.
  std::vector<std::string> assignments;  ///< NAME=VALUE; an empty value removes the tag.
  std::string cover_path;                ///< Or kFolderCover.
  std::optional<Id3Version> id3_version;
  bool id3v1 = false;
};

/// Loads it on first use.
Result<const TagModule*> tag_module();

/// The file proper starts at `offset`.
Result<Tags> read_tags(InputFile& file, TagFormat format, uint64_t offset = 0);
/// Finds what any reader may leave: chapters in comments or out of order, and pictures of the wrong type.
void complete_tags(Tags& tags);

/// What the options ask for. A field without values is one to remove.
Result<Tags> requested_tags(const TagOptions& options);
/// The picture that stands for the album in the folder of an audio file, if there is one.
Result<std::optional<Picture>> read_folder_cover(const std::string& audio_path);

}  // namespace sone::app
