#include "codec/bits/crc.h"

#include <algorithm>

#include "codec/bits/bit_reader.h"

namespace sone {

void Crc::add(uint32_t value, int count) {
  if (count == 0) return;
  state_ ^= value << (32 - count);
  for (int i = 0; i < count; ++i) state_ = (state_ << 1) ^ (state_ >> 31) * polynomial_;
}

void Crc::add(std::span<const uint8_t> bytes, size_t first, size_t count) {
  BitReader reader(bytes);
  reader.seek(first);
  while (count > 0) {
    const int step = static_cast<int>(std::min<size_t>(count, 32));
    add(reader.read(step), step);
    count -= step;
  }
}

}  // namespace sone
