// What input and output files share.
#pragma once

#include <sys/stat.h>
#include <unistd.h>

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "sone/result.h"

namespace sone::app {

/// The path that stands for standard input or output.
inline constexpr std::string_view kStandardStream = "-";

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
    if (number_ >= 0) close(number_);
  }

  int number() const { return number_; }
  int release() { return std::exchange(number_, -1); }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

/// The same for every name of a file, links included.
struct FileIdentity {
  dev_t device;
  ino_t inode;

  auto operator<=>(const FileIdentity&) const = default;  // NOLINT(modernize-use-nullptr): its 0 is no pointer
};

/// Of a regular file; for "-", of the one that `standard_stream` is redirected to.
std::optional<FileIdentity> identify(const std::string& path, int standard_stream);

/// A file in $TMPDIR that vanishes when it is closed.
Result<Descriptor> create_nameless_file();

/// "<action>: <what errno says>".
Error system_error(const std::string& action);

/// After a failed read or write: whether to try again. Waits for the poll() event if the file does not block.
bool can_retry(const Descriptor& file, short event);

/// Writes all of the bytes, at `offset` if one is given. Sets errno where it fails.
bool write_fully(const Descriptor& file, std::span<const uint8_t> bytes, std::optional<uint64_t> offset = std::nullopt);

}  // namespace sone::app
