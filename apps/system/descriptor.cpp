#include "apps/system/descriptor.h"

#include <fcntl.h>
#include <poll.h>

#include <cerrno>
#include <system_error>

#include "apps/system/text.h"

namespace sone::app {

std::optional<FileIdentity> identify(const std::string& path, int standard_stream) {
  struct stat status {};
  const int failed = path == kStandardStream ? fstat(standard_stream, &status) : stat(path.c_str(), &status);
  if (failed || !S_ISREG(status.st_mode)) return std::nullopt;
  return FileIdentity{status.st_dev, status.st_ino};
}

Error system_error(const std::string& action) {
  return {ErrorCode::io, action + ": " + lower_case(std::generic_category().message(errno))};
}

bool write_fully(const Descriptor& file, std::span<const uint8_t> bytes, std::optional<uint64_t> offset) {
  while (!bytes.empty()) {
    const ssize_t written = offset ? pwrite(file.number(), bytes.data(), bytes.size(), static_cast<off_t>(*offset))
                                   : write(file.number(), bytes.data(), bytes.size());
    if (written >= 0) {
      bytes = bytes.subspan(written);
      if (offset) *offset += written;
    } else if (!can_retry(file, POLLOUT)) {
      return false;
    }
  }
  return true;
}

bool can_retry(const Descriptor& file, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd wanted{file.number(), event, 0};
  return poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

Result<Descriptor> create_nameless_file() {
  const char* setting = std::getenv("TMPDIR");
  const std::string folder = setting != nullptr && *setting != 0 ? setting : "/tmp";
  std::string path = folder + "/sone-XXXXXX";
  Descriptor file(mkstemp(path.data()));
  if (!file) return system_error("cannot make a temporary file in " + folder);
  unlink(path.c_str());
  return file;
}

}  // namespace sone::app
