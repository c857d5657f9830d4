// Where the library reads and writes bytes. Implement these for files, sockets or anything else.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "sone/result.h"

namespace sone {

class SONE_API ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Reads up to bytes.size() bytes and returns how many; 0 only at the end.
  virtual Result<size_t> read(std::span<uint8_t> bytes) = 0;
  /// The total size in bytes. A source that gives one must implement seek().
  virtual std::optional<uint64_t> size() const { return std::nullopt; }
  virtual Status seek(uint64_t /*offset*/) { return Error{ErrorCode::io, "the input cannot seek"}; }
};

class SONE_API ByteSink {
 public:
  virtual ~ByteSink() = default;

  /// Appends all of the bytes.
  virtual Status write(std::span<const uint8_t> bytes) = 0;
  /// Whether overwrite() works. A sink without it, such as a pipe, gets a stream that is valid as it stands.
  virtual bool can_overwrite() const { return false; }
  /// Replaces bytes that were written earlier; later writes still append.
  virtual Status overwrite(uint64_t /*offset*/, std::span<const uint8_t> /*bytes*/) {
    return Error{ErrorCode::io, "the output cannot seek"};
  }
};

}  // namespace sone
