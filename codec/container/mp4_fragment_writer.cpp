#include "codec/container/mp4_fragment_writer.h"

#include <algorithm>
#include <numeric>

#include "codec/container/mp4_movie_writer.h"

namespace sone::container::mp4 {
namespace {

/// A full box with one field, which version 1 makes wide.
void write_counter(ByteWriter& writer, std::string_view type, int version, uint32_t flags, uint64_t value) {
  const OpenBox box(writer, type, version, flags);
  writer.number(value, version == 1 ? 8 : 4);
}

/// Returns where its data_offset is.
size_t write_trun(ByteWriter& writer, const FragmentHeader& header) {
  const bool is_shortened = header.media_duration && *header.media_duration < header.end_time();
  const OpenBox run(writer, "trun", 0,
                    trun::kDataOffset | trun::kSampleSize | (is_shortened ? trun::kSampleDuration : 0));
  writer.number(header.packet_sizes.size(), 4);
  const size_t data_offset_field = writer.size();
  writer.zeros(4);
  int64_t time = header.decode_time;
  for (const uint16_t size : header.packet_sizes) {
    if (is_shortened) writer.number(std::clamp<int64_t>(*header.media_duration - time, 0, header.frame_length), 4);
    writer.number(size, 4);
    time += header.frame_length;
  }
  return data_offset_field;
}

}  // namespace

void write_fragment_header(ByteWriter& writer, const FragmentHeader& header) {
  const size_t start = writer.size();
  size_t data_offset_field = 0;
  {
    const OpenBox moof(writer, "moof");
    write_counter(writer, "mfhd", 0, 0, header.sequence_number);
    const OpenBox traf(writer, "traf");
    write_counter(writer, "tfhd", 0, tfhd::kDefaultBaseIsMoof, kTrackId);
    write_counter(writer, "tfdt", 1, 0, header.decode_time);
    data_offset_field = write_trun(writer, header);
    write_roll_group_members(writer, header.packet_sizes.size());
  }
  writer.number(std::accumulate(header.packet_sizes.begin(), header.packet_sizes.end(), kShortHeaderBytes), 4);
  writer.text("mdat");
  writer.patch(data_offset_field, writer.size() - start, 4);
}

size_t most_fragment_header_bytes(size_t packets) {
  constexpr size_t kBoxBytes = 124;
  constexpr size_t kDurationAndSizeBytes = 8;
  return kBoxBytes + kDurationAndSizeBytes * packets;
}

}  // namespace sone::container::mp4
