// The byte count of an extension in SBR and PS data: four bits, and eight more to add if those are all set.
#pragma once

#include <algorithm>

#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"

namespace sone {

inline constexpr size_t kSizeEscape = 15;

inline size_t read_escaped_size(BitReader& reader) {
  const size_t size = reader.read(4);
  return size == kSizeEscape ? size + reader.read(8) : size;
}

inline void write_escaped_size(size_t size, BitWriter& writer) {
  writer.write(std::min(size, kSizeEscape), 4);
  if (size >= kSizeEscape) writer.write(size - kSizeEscape, 8);
}

}  // namespace sone
