#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace sone {

/// Stands in for a BitWriter where only the size is wanted, and needs no memory.
class BitCounter {
 public:
  void write(uint64_t /*value*/, int count) { position_ += count; }
  void write_flag(bool /*flag*/) { ++position_; }
  void write_bytes(std::span<const uint8_t> bytes) { position_ += 8 * bytes.size(); }
  void align(size_t origin = 0) { position_ += (origin - position_) % 8; }

  size_t position() const { return position_; }

 private:
  size_t position_ = 0;
};

}  // namespace sone
