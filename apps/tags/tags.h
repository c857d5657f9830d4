// Tags and cover art, from an input and the command line to an output.
#pragma once

#include <string>
#include <vector>

#include "apps/system/input_file.h"
#include "apps/system/output_file.h"
#include "apps/tags/tag_module.h"

namespace sone::app {

/// The Vorbis comment that gives a FLAC file another layout than the usual one.
inline constexpr char kChannelMaskField[] = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

struct TagOptions {
  bool copy = true;                      ///< Carry over the input's tags.
  std::vector<std::string> assignments;  ///< NAME=VALUE; an empty value removes the tag.
  std::string cover_path;
};

Result<Tags> read_tags(InputFile& file, TagFormat format);
/// What the options ask for. A field without values is one to remove.
Result<Tags> requested_tags(const TagOptions& options);
/// The input's tags, less those that describe its encoding, overridden by the requested ones, and spelt for
/// the output's format.
Tags merge_tags(Tags input, const Tags& requested, TagFormat format);

/// Of these two, call the first before any audio is written and the second after all of it; one of them acts.
Status write_leading_tags(OutputFile& file, TagFormat format, const Tags& tags);
Status write_embedded_tags(OutputFile& file, TagFormat format, const Tags& tags);

}  // namespace sone::app
