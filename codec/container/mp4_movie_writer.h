// The moov box of a file with one AAC track (ISO/IEC 14496-12, 8.2 to 8.8).
//
// The movie's timescale is the output rate, so that the edit list is exact to the sample. The delay that it and
// iTunSMPB declare is all that a decoder's output lags, SBR's filterbanks included.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/container/mp4_sample_entry.h"

namespace sone::container::mp4 {

inline constexpr uint32_t kTrackId = 1;

struct Movie {
  SampleEntry entry;
  int frame_length = 0;
  int delay_samples = 0;
  /// Of the media's timescale and of iTunSMPB. With SBR, players take their counts to be the core's samples.
  int samples_per_tick = 1;

  /// Fragments follow and hold all the samples, so the rest of this struct is empty.
  bool is_fragmented = false;
  int64_t input_samples = 0;
  uint64_t first_packet_offset = 0;  ///< The others follow without gaps.
  std::vector<uint16_t> packet_sizes;
};

/// The ftyp box, with which the file begins.
void write_file_type(ByteWriter& writer, const Movie& movie);
void write_movie(ByteWriter& writer, const Movie& movie);

/// sbgp: says that each of these samples needs the one before it decoded first.
void write_roll_group_members(ByteWriter& writer, size_t samples);

}  // namespace sone::container::mp4
