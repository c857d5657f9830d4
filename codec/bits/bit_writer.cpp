#include "codec/bits/bit_writer.h"

#include <algorithm>

namespace sone {

void BitWriter::copy(BitReader& source, size_t count) {
  Burst burst(*this);
  while (count > 0) {
    const size_t step = std::min<size_t>(count, kMaxFieldBits);
    burst.write(source.window() >> (64 - step), static_cast<int>(step));
    source.skip(step);
    count -= step;
  }
}

void BitWriter::write_bytes(std::span<const uint8_t> bytes) {
  BitReader source(bytes);
  copy(source, 8 * bytes.size());
}

std::span<uint8_t> BitWriter::grow() {
  constexpr size_t kFirstSize = 256;
  buffer_.resize(std::max(kFirstSize, 2 * buffer_.size()));
  return buffer_;
}

}  // namespace sone
