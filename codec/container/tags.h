// Metadata that lies between frames. It is recognised from its front, so that a pipe reads like a file.
#pragma once

#include <cstdint>

#include "codec/container/input.h"

namespace sone::container {

inline constexpr uint64_t kId3v1Bytes = 128;

struct Tag {
  uint64_t bytes = 0;  ///< From the offset asked about; 0 if no tag is there.
  /// An APE tag without a header shows only at its footer. This much before the offset belongs to it.
  uint64_t bytes_before = 0;
  /// Its signature is too short to be believed in the middle of other data.
  bool is_weak = false;
};

/// Rules out most bytes as the first of a tag.
constexpr bool may_start_tag(uint8_t byte) { return byte == 'I' || byte == 'T' || byte == 'A' || byte == 'L'; }

/// ID3v1, ID3v2, APE or Lyrics3.
Tag find_tag(Input& input, uint64_t offset);
/// The size of the ID3v2 tag that these bytes begin, or 0. It needs the first ten.
uint64_t id3v2_bytes(Bytes bytes);

}  // namespace sone::container
