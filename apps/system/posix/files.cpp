#include "apps/system/files.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>

#include "apps/system/paths.h"

namespace sone::app {
namespace {

FileStatus to_status(const struct stat& status) {
  const FileType type = S_ISREG(status.st_mode)   ? FileType::regular
                        : S_ISDIR(status.st_mode) ? FileType::folder
                                                  : FileType::pipe_or_device;
  return {type, static_cast<uint64_t>(status.st_size), {static_cast<uint64_t>(status.st_dev), status.st_ino}};
}

/// After a failed read or write: whether to try again. Waits for the poll() event if the file does not block.
bool can_retry(const Descriptor& file, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd wanted{file.number(), event, 0};
  return poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

}  // namespace

bool Descriptor::close() { return ::close(std::exchange(number_, -1)) == 0; }

std::optional<FileStatus> status_of(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? std::optional(to_status(status)) : std::nullopt;
}

std::optional<FileStatus> status_of(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 ? std::optional(to_status(status)) : std::nullopt;
}

Descriptor open_file(const std::string& path, Access access) {
  const int flags = access == Access::read ? O_RDONLY : access == Access::write ? O_WRONLY : O_RDWR | O_CREAT | O_EXCL;
  return Descriptor(open(path.c_str(), flags | O_CLOEXEC, 0666));
}

Descriptor duplicate(int descriptor) { return Descriptor(dup(descriptor)); }

Result<Descriptor> create_nameless_file() {
  const char* setting = std::getenv("TMPDIR");
  const std::string folder = setting != nullptr && *setting != 0 ? setting : "/tmp";
  std::string path = folder + "/sone-XXXXXX";
  Descriptor file(mkstemp(path.data()));
  if (!file) return system_error("cannot make a temporary file in " + folder);
  unlink(path.c_str());
  return file;
}

std::optional<uint64_t> position_of(const Descriptor& file) {
  const off_t position = lseek(file.number(), 0, SEEK_CUR);
  if (position < 0 || (fcntl(file.number(), F_GETFL) & O_APPEND) != 0) return std::nullopt;
  return position;
}

std::optional<size_t> read_some(const Descriptor& file, std::span<uint8_t> bytes, std::optional<uint64_t> offset) {
  do {
    const ssize_t got = offset ? pread(file.number(), bytes.data(), bytes.size(), static_cast<off_t>(*offset))
                               : read(file.number(), bytes.data(), bytes.size());
    if (got >= 0) return got;
  } while (can_retry(file, POLLIN));
  return std::nullopt;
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

bool rename_file(const std::string& from, const std::string& to, bool replace) {
#ifdef RENAME_NOREPLACE
  if (!replace) {
    if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return true;
    const bool file_system_lacks_flag = errno == EINVAL || errno == ENOSYS;
    if (!file_system_lacks_flag) return false;
  }
#endif
  if (replace || !status_of(to)) return std::rename(from.c_str(), to.c_str()) == 0;
  errno = EEXIST;
  return false;
}

void remove_file(const std::string& path) { unlink(path.c_str()); }

void copy_permissions(const std::string& from, const Descriptor& to) {
  struct stat status {};
  if (stat(from.c_str(), &status) == 0) fchmod(to.number(), status.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
}

std::string resolve_links(const std::string& path) {
  char target[PATH_MAX];
  return realpath(path.c_str(), target) != nullptr ? target : path;
}

std::string_view folder_of(std::string_view path) { return path.substr(0, path.rfind('/') + 1); }

bool is_rooted(std::string_view path) { return path.starts_with('/'); }

std::string comparable_path(const std::string& path) { return path; }

std::filesystem::path to_path(std::string_view path) { return path; }

std::string from_path(const std::filesystem::path& path) { return path.native(); }

}  // namespace sone::app
