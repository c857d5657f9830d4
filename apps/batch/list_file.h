// Lists of inputs: plain text, M3U and PLS playlists, or the output of `find -print0`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sone/result.h"

namespace sone::app {

struct ListEntry {
  std::string path;
  std::optional<Error> objection;  ///< If the line names nothing that exists.
};

/// The text may be UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ending, and a path may be a file: address. A
/// relative path is sought from the list's folder, and then from the working folder. Empty lines, and those that start
/// with '#' and name no file, are left out.
Result<std::vector<ListEntry>> read_list(const std::string& path);

}  // namespace sone::app
