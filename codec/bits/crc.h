#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace sone {

/// A cyclic redundancy check over bits, most significant first, without a final inversion.
class Crc {
 public:
  /// `polynomial` leaves out its top term.
  constexpr Crc(int width, uint32_t polynomial, uint32_t initial)
      : polynomial_(polynomial << (32 - width)), state_(initial << (32 - width)), width_(width) {}

  /// The check of MPEG audio and ADTS frames (ISO/IEC 11172-3, 2.4.3.1).
  static constexpr Crc mpeg() { return {16, 0x8005, 0xFFFF}; }

  /// Adds the low `count` bits of `value`, 0 to 32.
  void add(uint32_t value, int count);
  /// Adds `count` bits of `bytes`, from bit `first` on. Bits past the end count as zeros.
  void add(std::span<const uint8_t> bytes, size_t first, size_t count);

  uint32_t value() const { return state_ >> (32 - width_); }

 private:
  uint32_t polynomial_;  // aligned to the top, like state_
  uint32_t state_;
  int width_;
};

/// ADTS protects parts of a raw_data_block that only its parser can find (ISO/IEC 13818-7, 8.1.1.1).
struct BlockCrc {
  Crc so_far;  ///< With whatever of the ADTS header the check covers already added.
  uint16_t expected;
};

}  // namespace sone
