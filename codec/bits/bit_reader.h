#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace sone {

/// Reads bits, most significant first. It cannot leave its buffer: past the end it reads zeros, and overrun() tells,
/// so a parser checks once per syntax element. It is cheap to copy; a hot loop should work on a local copy.
class BitReader {
 public:
  /// How many leading bits of window() are valid.
  static constexpr int kWindowBits = 57;

  BitReader() = default;
  explicit BitReader(std::span<const uint8_t> bytes) : data_(bytes.data()), size_(bytes.size()) {}

  /// The next bits, aligned to the top, without consuming them.
  uint64_t window() const {
    const size_t byte = position_ / 8;
    if (byte + sizeof(uint64_t) <= size_) [[likely]]
      return load_word(data_ + byte) << (position_ % 8);
    return last_bytes(data_, size_, byte) << (position_ % 8);
  }

  /// The next 0 to 32 bits, without consuming them.
  uint32_t peek(int count) const { return static_cast<uint32_t>(window() >> 1 >> (63 - count)); }

  /// 0 to 32 bits.
  uint32_t read(int count) {
    const uint32_t value = peek(count);
    position_ += count;
    return value;
  }

  /// 0 to 31 bits.
  int read_int(int count) { return static_cast<int>(read(count)); }
  bool read_flag() { return read(1) != 0; }

  void skip(size_t count) { position_ += count; }
  void seek(size_t bit_position) { position_ = bit_position; }
  /// Skips to the next whole number of bytes after the bit position `origin`.
  void align(size_t origin = 0) { position_ += (origin - position_) % 8; }

  size_t position() const { return position_; }
  /// Negative after an overrun.
  ptrdiff_t bits_left() const { return static_cast<ptrdiff_t>(size_ * 8 - position_); }
  bool overrun() const { return bits_left() < 0; }
  std::span<const uint8_t> bytes() const { return {data_, size_}; }

 private:
  static uint64_t load_word(const uint8_t* bytes) {
    uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return std::endian::native == std::endian::little ? __builtin_bswap64(word) : word;
  }

  [[gnu::noinline, gnu::pure]] static uint64_t last_bytes(const uint8_t* data, size_t size, size_t first) {
    uint64_t word = 0;
    if (first < size && size >= sizeof word)
      return load_word(data + size - sizeof word) << 8 * (first + sizeof word - size);
    for (size_t i = first; i < size; ++i) word |= uint64_t{data[i]} << (56 - 8 * (i - first));
    return word;
  }

  const uint8_t* data_ = nullptr;
  size_t size_ = 0;
  size_t position_ = 0;
};

/// Keeps a reader's next bits in a register, for runs of codewords. Each codeword's length is needed to find the next,
/// and this keeps the loads from memory out of that chain.
class BitCache {
 public:
  explicit BitCache(const BitReader& reader) : ahead_(reader) { refill(); }

  /// Makes the top BitReader::kWindowBits of bits() valid. Returns the bits as they were, which are ready sooner.
  uint64_t refill() {
    const uint64_t known = bits_;
    bits_ |= ahead_.window() >> valid_;
    ahead_.skip(BitReader::kWindowBits - valid_);
    valid_ = BitReader::kWindowBits;
    return known;
  }
  uint64_t bits() const { return bits_; }
  void skip(unsigned count) {
    bits_ <<= count;
    valid_ -= count;
  }
  /// 0 to 31 bits.
  int read_int(unsigned count) {
    const auto value = static_cast<int>(bits_ >> 1 >> (63 - count));
    skip(count);
    return value;
  }
  size_t position() const { return ahead_.position() - valid_; }

 private:
  BitReader ahead_;
  uint64_t bits_ = 0;
  unsigned valid_ = 0;
};

}  // namespace sone
