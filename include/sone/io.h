// Where the library reads and writes bytes. Implement these for files, sockets or anything else.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "sone/result.h"

namespace sone {

class SONE_API ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Reads up to bytes.size() bytes and returns how many; 0 only at the end.
  virtual Result<size_t> read(std::span<uint8_t> bytes) = 0;
  /// The total size in bytes. A source that gives one must implement seek(), and start at offset 0.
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

/// Reads from bytes that must outlive it.
class SONE_API MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::span<const uint8_t> bytes) : bytes_(bytes) {}

  Result<size_t> read(std::span<uint8_t> bytes) override;
  std::optional<uint64_t> size() const override { return bytes_.size(); }
  Status seek(uint64_t offset) override;

 private:
  std::span<const uint8_t> bytes_;
  uint64_t position_ = 0;
};

class SONE_API MemorySink final : public ByteSink {
 public:
  Status write(std::span<const uint8_t> bytes) override;
  bool can_overwrite() const override { return true; }
  Status overwrite(uint64_t offset, std::span<const uint8_t> bytes) override;

  std::vector<uint8_t>& bytes() { return bytes_; }

 private:
  std::vector<uint8_t> bytes_;
};

}  // namespace sone
