#pragma once

#include <string>
#include <vector>

#include "apps/system/output_file.h"
#include "apps/tags/metadata.h"

namespace sone::app {

struct Mp4Additions {
  std::vector<Chapter> chapters;  ///< Each with an end. Fragments get only the first kMaxNeroChapters.
  std::string items;              ///< Boxes for iTunes' metadata.
  bool is_audiobook = false;
};

/// Rewrites a whole MP4 file of sone's encoder in place, with the additions, and with its index before the audio so
/// that it can be played while it downloads. Returns how many chapters it has.
Result<size_t> finish_mp4(OutputFile& file, const Mp4Additions& additions);

}  // namespace sone::app
