#include "apps/system/files.h"

#include <algorithm>
#include <cerrno>

#include "apps/system/paths.h"
#include "apps/system/text.h"

namespace sone::app {

std::optional<FileIdentity> identify(const std::string& path, int standard_stream) {
  const std::optional<FileStatus> status = path == kStandardStream ? status_of(standard_stream) : status_of(path);
  if (!status || status->type != FileType::regular) return std::nullopt;
  return status->identity;
}

std::vector<std::string> files_beside(const std::string& path) {
  const std::string folder(folder_of(path));
  std::vector<std::string> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator next(to_path(folder + "."), error), end; !error && next != end;
       next.increment(error)) {
    const std::string name = from_path(next->path().filename());
    std::error_code ignored;
    if (!name.starts_with('.') && next->is_regular_file(ignored)) paths.push_back(folder + name);
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

Error system_error(const std::string& action) { return system_error(action, {errno, std::generic_category()}); }

Error system_error(const std::string& action, std::error_code cause) {
  return {ErrorCode::io, action + ": " + lower_case(cause.message())};
}

}  // namespace sone::app
