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

  /// Takes the writer's place for as long as it lives. A loop is faster with it, as it can stay in registers.
  class Burst {
   public:
    explicit Burst(BitWriter& writer)
        : writer_(writer), buffer_(writer.buffer_), position_(writer.position_), recent_(writer.recent_) {}
    Burst(const Burst&) = delete;
    Burst& operator=(const Burst&) = delete;
    ~Burst() {
      writer_.position_ = position_;
      writer_.recent_ = recent_;
    }

    void write(uint64_t value, int count) {
      assert(count >= 0 && count <= kMaxFieldBits && value >> count == 0);
      const size_t byte = position_ / 8;
      if (byte + sizeof(uint64_t) > buffer_.size()) [[unlikely]]
        buffer_ = writer_.grow();
      const size_t pending = position_ % 8 + count;
      recent_ = recent_ << count | value;
      position_ += count;
      uint64_t word = recent_ << (-pending % 64);
      if constexpr (std::endian::native == std::endian::little) word = __builtin_bswap64(word);
      std::memcpy(&buffer_[byte], &word, sizeof word);
    }

   private:
    BitWriter& writer_;
    std::span<uint8_t> buffer_;
    size_t position_;
    uint64_t recent_;
  };

  /// `value` must fit in `count` bits; `count` may be 0.
  void write(uint64_t value, int count) { Burst(*this).write(value, count); }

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
  std::span<uint8_t> grow();

  std::vector<uint8_t> buffer_;
  size_t position_ = 0;
  uint64_t recent_ = 0;  // the latest bits written, at the low end
};

}  // namespace sone
