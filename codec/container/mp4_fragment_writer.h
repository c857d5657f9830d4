// The boxes before the samples of a movie fragment (ISO/IEC 14496-12, 8.8), for the track of write_movie().
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "codec/container/bytes.h"

namespace sone::container::mp4 {

struct FragmentHeader {
  uint32_t sequence_number = 1;
  int64_t decode_time = 0;  ///< Of its first packet. All times are in samples.
  int frame_length = 0;
  std::vector<uint16_t> packet_sizes;
  /// Of the whole track, if that is known. The packet in which it ends is shortened, and so states the length.
  std::optional<int64_t> media_duration;

  int64_t end_time() const { return decode_time + std::ssize(packet_sizes) * frame_length; }
};

/// The moof box and the header of the mdat box, which the packets are to follow.
void write_fragment_header(ByteWriter& writer, const FragmentHeader& header);
size_t most_fragment_header_bytes(size_t packets);

}  // namespace sone::container::mp4
