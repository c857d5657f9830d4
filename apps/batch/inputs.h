// From the files, folders, cue sheets and lists on the command line to single inputs.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "apps/batch/cue_album.h"
#include "apps/options/options.h"

namespace sone::app {

struct Input {
  std::string path;
  std::filesystem::path place;  ///< Below the output folder.
  bool found_in_folder = false;
  std::optional<Error> objection{};
  std::optional<AlbumTrack> track{};  ///< If `path` is a cue sheet.
  Fields album_fields{};              ///< Of that sheet.
};

struct Inputs {
  std::vector<Input> inputs;
  /// Each with the file that it is about.
  std::vector<std::pair<std::string, std::string>> warnings;
};

/// In a steady order. Of a folder, a decoder takes only MPEG audio and AAC.
Result<Inputs> find_inputs(const BatchOptions& options, bool encodes);

bool is_folder(const std::string& path);
/// Absolute, and without a final separator.
std::filesystem::path full_path(const std::string& path);

}  // namespace sone::app
