// The moov box of a file with one AAC track (ISO/IEC 14496-12, 8.2 to 8.8).
//
// The movie's timescale is the output rate, so that the edit list is exact to the sample. The delay that it and
// iTunSMPB declare is all that a decoder's output lags, SBR's filterbanks included, less any `unstated_delay_samples`.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>
#include <vector>

#include "codec/container/mp4_sample_entry.h"

namespace sone::container::mp4 {

inline constexpr uint32_t kTrackId = 1;

struct Movie {
  SampleEntry entry;
  int frame_length = 0;
  int delay_samples = 0;
  int unstated_delay_samples = 0;
  int pre_roll_packets = 1;  ///< How many a decoder needs before a packet, to play that one right.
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

/// The boxes that every track has, from tkhd to dinf.
struct TrackHeaders {
  uint32_t id = kTrackId;
  bool is_audio = true;  ///< Otherwise it is disabled, as a track of chapter titles must be.
  int64_t duration = 0;  ///< In the movie's timescale.
  uint32_t media_timescale = 0;
  int64_t media_duration = 0;
  int time_version = 0;  ///< With 1, times have 64 bits.

  void write_tkhd(ByteWriter& writer) const;
  /// One edit from `media_time` to the end, after an empty one of `pause` if that is above 0.
  void write_edts(ByteWriter& writer, int64_t media_time, int64_t pause = 0) const;
  void write_mdhd_and_hdlr(ByteWriter& writer) const;
  static void write_dinf(ByteWriter& writer);
};

/// Numbers of 32 bits.
void write_words(ByteWriter& writer, std::initializer_list<uint64_t> values);
void write_identity_matrix(ByteWriter& writer);
void write_hdlr(ByteWriter& writer, std::string_view handler_type, std::string_view manufacturer = "");

/// sbgp: says that these samples need the movie's pre-roll.
void write_roll_group_members(ByteWriter& writer, size_t samples);

}  // namespace sone::container::mp4
