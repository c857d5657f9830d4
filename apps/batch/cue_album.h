// From a cue sheet on the disk to the tracks that it splits its files into.
#pragma once

#include <string>
#include <vector>

#include "apps/audio/joined_parts.h"

namespace sone::app {

struct AlbumTrack {
  std::string file_name;  ///< "01 Title", without an extension, and safe on any system.
  std::vector<Part> parts;
  Fields fields;  ///< With the album's.
};

struct CueAlbum {
  Fields fields;
  std::vector<AlbumTrack> tracks;
  std::vector<std::string> warnings;
};

bool is_cue_sheet(const std::string& path);

/// A track runs from its INDEX 01 to the next one's. Any audio before the first becomes track 0, so that the tracks add
/// up to the whole. The files are sought in the sheet's folder and below it, also under another extension.
Result<CueAlbum> read_cue_album(const std::string& path);

}  // namespace sone::app
