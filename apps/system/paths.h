// Between the program's paths (see files.h) and the standard library's, whose narrow strings on Windows need not be
// UTF-8.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace sone::app {

std::filesystem::path to_path(std::string_view path);
std::string from_path(const std::filesystem::path& path);

/// The paths of the regular files in the folder of `path`, sorted, without the hidden ones.
std::vector<std::string> files_beside(const std::string& path);

}  // namespace sone::app
