#include "apps/system/files.h"

#include <cerrno>
#include <system_error>

#include "apps/system/text.h"

namespace sone::app {

std::optional<FileIdentity> identify(const std::string& path, int standard_stream) {
  const std::optional<FileStatus> status = path == kStandardStream ? status_of(standard_stream) : status_of(path);
  if (!status || status->type != FileType::regular) return std::nullopt;
  return status->identity;
}

Error system_error(const std::string& action) {
  return {ErrorCode::io, action + ": " + lower_case(std::generic_category().message(errno))};
}

}  // namespace sone::app
