#pragma once

#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "codec/bits/bit_reader.h"

namespace sone {

/// Writes bits, most significant first, to a buffer of its own. The buffer grows as needed and survives clear(), so a
/// writer that is reused stops allocating.
class BitWriter {
 public:
  /// The most bits that one write() takes.
  static constexpr int kMaxFieldBits = 56;

  /// `value` must fit in `count` bits; `count` may be 0.
  void write(uint64_t value, int count) {
    assert(count >= 0 && count <= kMaxFieldBits && value >> count == 0);
    const size_t byte = position_ / 8;
    if (byte + sizeof(uint64_t) > buffer_.size()) [[unlikely]]
      grow();
    const size_t pending = position_ % 8 + count;
    const uint64_t recent = recent_ << count | value;
    recent_ = recent;
    position_ += count;
    uint64_t word = recent << 1 << (63 - pending);
    if constexpr (std::endian::native == std::endian::little) word = __builtin_bswap64(word);
    std::memcpy(buffer_.data() + byte, &word, sizeof word);
  }

  void write_flag(bool flag) { write(flag ? 1 : 0, 1); }
  /// Moves `count` bits from a reader.
  void copy(BitReader& source, size_t count);
  /// At any bit position.
  void write_bytes(std::span<const uint8_t> bytes);
  /// Writes zeros up to the next whole number of bytes after the bit position `origin`.
  void align(size_t origin = 0) { write(0, static_cast<int>((origin - position_) % 8)); }

  /// Makes room, so that writing this many bytes does not allocate.
  void reserve(size_t bytes) {
    if (buffer_.size() < bytes + sizeof(uint64_t)) buffer_.resize(bytes + sizeof(uint64_t));
  }
  void clear() { position_ = 0; }
  size_t position() const { return position_; }
  /// All that was written, the last byte filled up with zeros.
  std::span<const uint8_t> bytes() const { return {buffer_.data(), (position_ + 7) / 8}; }

 private:
  void grow();

  std::vector<uint8_t> buffer_;
  size_t position_ = 0;
  uint64_t recent_ = 0;  // the latest bits written, at the low end
};

}  // namespace sone
