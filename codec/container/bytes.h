// Fields of whole bytes. Containers read anything longer with a BitReader, which cannot overrun.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace sone::container {

using Bytes = std::span<const uint8_t>;

/// What follows the first `count` bytes; empty if there are fewer.
inline Bytes after(Bytes bytes, uint64_t count) { return bytes.subspan(std::min<uint64_t>(count, bytes.size())); }
/// The first `count` bytes, or all if there are fewer.
inline Bytes at_most(Bytes bytes, uint64_t count) { return bytes.first(std::min<uint64_t>(count, bytes.size())); }

inline std::string_view as_text(Bytes bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }
inline Bytes as_bytes(std::string_view text) { return {reinterpret_cast<const uint8_t*>(text.data()), text.size()}; }

inline bool has_text(Bytes bytes, size_t offset, std::string_view text) {
  return as_text(after(bytes, offset)).starts_with(text);
}

/// Bytes past the end count as zeros.
inline uint64_t big_endian(Bytes bytes, size_t offset, size_t count) {
  uint64_t value = 0;
  for (size_t i = offset; i < offset + count; ++i) value = value << 8 | (i < bytes.size() ? bytes[i] : 0);
  return value;
}

inline uint64_t little_endian(Bytes bytes, size_t offset, size_t count) {
  uint64_t value = 0;
  for (size_t i = offset + count; i-- > offset;) value = value << 8 | (i < bytes.size() ? bytes[i] : 0);
  return value;
}

/// Builds a header or an index, field by field.
class ByteWriter {
 public:
  /// The low `count` bytes of `value`, big-endian.
  void number(uint64_t value, int count) {
    while (count-- > 0) bytes_.push_back(static_cast<uint8_t>(value >> (8 * count)));
  }
  void zeros(size_t count) { bytes_.resize(bytes_.size() + count); }
  void append(Bytes bytes) { bytes_.insert(bytes_.end(), bytes.begin(), bytes.end()); }
  void text(std::string_view text) { append(as_bytes(text)); }
  /// Replaces a number that was written before.
  void patch(size_t offset, uint64_t value, int count) {
    while (count-- > 0) bytes_[offset++] = static_cast<uint8_t>(value >> (8 * count));
  }
  void reserve(size_t count) { bytes_.reserve(count); }
  void clear() { bytes_.clear(); }

  size_t size() const { return bytes_.size(); }
  Bytes bytes() const { return bytes_; }

 private:
  std::vector<uint8_t> bytes_;
};

}  // namespace sone::container
