// Files, as each system has them: see posix/files.cpp and windows/files.cpp. Paths are UTF-8 on Windows, and the bytes
// of the name elsewhere. A call that fails without an Error sets errno.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "sone/result.h"

namespace sone::app {

/// The path that stands for standard input or output.
inline constexpr std::string_view kStandardStream = "-";
inline constexpr int kStandardInput = 0;
inline constexpr int kStandardOutput = 1;
inline constexpr int kStandardError = 2;

/// An open file descriptor, or -1.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close();
  }

  int number() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }
  /// May tell of a write that failed late.
  bool close();

 private:
  int number_;
};

/// The same for every name of a file, links included.
struct FileIdentity {
  uint64_t device;
  uint64_t file;

  auto operator<=>(const FileIdentity&) const = default;  // NOLINT(modernize-use-nullptr): its 0 is no pointer
};

enum class FileType { regular, folder, pipe_or_device };

struct FileStatus {
  FileType type = FileType::pipe_or_device;
  uint64_t size_bytes = 0;
  FileIdentity identity = {};
};

std::optional<FileStatus> status_of(const std::string& path);
std::optional<FileStatus> status_of(int descriptor);
/// Of a regular file; for "-", of the one that `standard_stream` is redirected to.
std::optional<FileIdentity> identify(const std::string& path, int standard_stream);

enum class Access { read, write, create_new };

Descriptor open_file(const std::string& path, Access access);
Descriptor duplicate(int descriptor);
/// A file in the system's folder for them, which vanishes when it is closed.
Result<Descriptor> create_nameless_file();

/// Where the next read or write without an offset goes. None for a file that is open for appending.
std::optional<uint64_t> position_of(const Descriptor& file);
/// Waits for at least one byte, and returns how many it read: 0 at the end.
std::optional<size_t> read_some(const Descriptor& file, std::span<uint8_t> bytes, std::optional<uint64_t> offset);
/// Writes all of the bytes. With an offset it leaves the file's position alone.
bool write_fully(const Descriptor& file, std::span<const uint8_t> bytes, std::optional<uint64_t> offset = std::nullopt);

/// These two also work on a file that the program has open.
bool rename_file(const std::string& from, const std::string& to, bool replace);
void remove_file(const std::string& path);
void copy_permissions(const std::string& from, const Descriptor& to);

/// The path of an existing file, with its links followed.
std::string resolve_links(const std::string& path);
/// All of a path up to its last name, with the final separator; empty if there is only that name.
std::string_view folder_of(std::string_view path);
/// Whether a path means the same in any current folder.
bool is_rooted(std::string_view path);
/// Equal for paths that differ only in what the system ignores, as Windows does the case of letters.
std::string comparable_path(const std::string& path);

/// "<action>: <what errno says>".
Error system_error(const std::string& action);
Error system_error(const std::string& action, std::error_code cause);

}  // namespace sone::app
