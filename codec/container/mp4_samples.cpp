#include "codec/container/mp4_samples.h"

#include <algorithm>
#include <bit>
#include <string>

#include "codec/bits/bit_reader.h"
#include "codec/container/limits.h"
#include "codec/container/mp4_box.h"
#include "codec/status.h"

namespace sone::container::mp4 {
namespace {

constexpr int64_t kHugeTotal = int64_t{1} << 48;
constexpr size_t kRunBytes = 12;
enum RunField { kFirstChunk, kSamplesPerChunk, kSampleDescriptionIndex };

int64_t bounded_product(uint32_t a, uint32_t b) {
  return static_cast<int64_t>(std::min<uint64_t>(uint64_t{a} * b, kHugeTotal));
}

/// The entries of a full box that starts with their count; no more than it really holds.
Bytes entries_of(Bytes table, size_t entry_bytes) {
  const Bytes entries = after(table, kVersionBytes + 4);
  const size_t count = std::min<uint64_t>(big_endian(table, kVersionBytes, 4), entries.size() / entry_bytes);
  return entries.first(count * entry_bytes);
}

struct TrackFragment {
  FragmentDefaults defaults;
  uint64_t base_offset;
};

/// `data_end` is where the data of the previous track fragment ended.
TrackFragment read_tfhd(Bytes box, uint64_t moof_offset, uint64_t data_end, std::span<const FragmentDefaults> tracks) {
  FieldReader reader(box);
  const uint32_t flags = reader.word();
  TrackFragment fragment{{.track_id = reader.word()}, (flags & tfhd::kDefaultBaseIsMoof) != 0 ? moof_offset : data_end};
  const auto known = std::ranges::find(tracks, fragment.defaults.track_id, &FragmentDefaults::track_id);
  if (known != tracks.end()) fragment.defaults = *known;
  if ((flags & tfhd::kBaseDataOffset) != 0) fragment.base_offset = reader.number(8);
  if ((flags & tfhd::kSampleDescriptionIndex) != 0) fragment.defaults.description = reader.word();
  if ((flags & tfhd::kDefaultSampleDuration) != 0) fragment.defaults.duration = reader.word();
  if ((flags & tfhd::kDefaultSampleSize) != 0) fragment.defaults.size = reader.word();
  return fragment;
}

/// Moves `data_end` past the run's samples, and adds them to `wanted` unless that is null.
Status read_trun(Bytes box, const TrackFragment& header, uint64_t& data_end, Fragment* wanted) {
  FieldReader reader(box);
  const uint32_t flags = reader.word();
  const uint32_t count = reader.word();
  if ((flags & trun::kDataOffset) != 0) data_end = header.base_offset + static_cast<int32_t>(reader.word());
  if ((flags & trun::kFirstSampleFlags) != 0) reader.skip(4);
  const bool has_durations = (flags & trun::kSampleDuration) != 0;
  const bool has_sizes = (flags & trun::kSampleSize) != 0;
  const size_t unused_words = std::popcount(flags & (trun::kSampleFlags | trun::kSampleCompositionTimeOffset));
  if (wanted == nullptr && !has_sizes) {
    data_end += uint64_t{count} * header.defaults.size;
    return {};
  }
  if (wanted != nullptr && wanted->samples.size() + count > limits::kFragmentSamples) {
    return limit_exceeded("an MP4 fragment has more than " + std::to_string(limits::kFragmentSamples) + " frames");
  }
  if (count > reader.rest().size() / 4 && (has_sizes || header.defaults.size == 0)) {
    return invalid_data("an MP4 fragment does not give the sizes of its frames");
  }
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t duration = has_durations ? reader.word() : header.defaults.duration;
    const uint32_t size = has_sizes ? reader.word() : header.defaults.size;
    reader.skip(4 * unused_words);
    if (wanted != nullptr) {
      wanted->samples.push_back({data_end, size, header.defaults.description});
      wanted->totals.add({1, size, duration});
    }
    data_end += size;
  }
  return {};
}

}  // namespace

void Totals::add(const Totals& more) {
  samples = std::min(samples + more.samples, kHugeTotal);
  bytes = std::min<uint64_t>(bytes + more.bytes, kHugeTotal);
  ticks = std::min(ticks + more.ticks, kHugeTotal);
}

SampleTable::SampleTable(Bytes stbl) {
  read_sizes(stbl);
  read_durations(find_box(stbl, "stts"));
  const Bytes runs = entries_of(find_box(stbl, "stsc"), kRunBytes);
  runs_.assign(runs.begin(), runs.end());
  const Bytes long_offsets = find_box(stbl, "co64");
  offset_bytes_ = long_offsets.empty() ? 4 : 8;
  const Bytes offsets = entries_of(long_offsets.empty() ? find_box(stbl, "stco") : long_offsets, offset_bytes_);
  chunk_offsets_.assign(offsets.begin(), offsets.end());
}

void SampleTable::read_sizes(Bytes stbl) {
  const Bytes compact = find_box(stbl, "stz2");
  FieldReader reader(after(compact.empty() ? find_box(stbl, "stsz") : compact, kVersionBytes));
  if (compact.empty()) {
    common_size_ = reader.word();
  } else {
    size_bits_ = std::clamp(static_cast<int>(reader.word() & 0xFF), 4, 16);
  }
  const uint32_t count = reader.word();
  if (common_size_ != 0) {
    totals_.add({count, static_cast<uint64_t>(bounded_product(count, common_size_)), 0});
    return;
  }
  sizes_.assign(reader.rest().begin(), reader.rest().end());
  const uint64_t present = std::min<uint64_t>(count, 8 * sizes_.size() / size_bits_);
  for (uint32_t sample = 0; sample < present; ++sample) totals_.add({1, size_of(sample), 0});
}

void SampleTable::read_durations(Bytes stts) {
  FieldReader reader(entries_of(stts, 8));
  first_duration_ = static_cast<uint32_t>(big_endian(reader.rest(), 4, 4));
  while (!reader.rest().empty()) {
    const uint32_t count = reader.word();
    totals_.add({0, 0, bounded_product(count, reader.word())});
  }
}

uint32_t SampleTable::size_of(uint32_t sample) const {
  if (common_size_ != 0) return common_size_;
  BitReader reader(sizes_);
  reader.seek(size_t{sample} * size_bits_);
  return reader.peek(size_bits_);
}

uint32_t SampleTable::run_field(uint32_t run, size_t field) const {
  return static_cast<uint32_t>(big_endian(runs_, run * kRunBytes + 4 * field, 4));
}

std::optional<Sample> SampleTable::next(Cursor& cursor) const {
  if (cursor.sample >= totals_.samples) return std::nullopt;
  while (cursor.left_in_chunk == 0) {
    if (cursor.next_chunk >= chunk_offsets_.size() / offset_bytes_) return std::nullopt;
    cursor.offset = big_endian(chunk_offsets_, cursor.next_chunk * offset_bytes_, offset_bytes_);
    ++cursor.next_chunk;  // which makes it this chunk's number, counted from 1
    while (cursor.run + 1 < runs_.size() / kRunBytes && run_field(cursor.run + 1, kFirstChunk) <= cursor.next_chunk) {
      ++cursor.run;
    }
    cursor.left_in_chunk = run_field(cursor.run, kSamplesPerChunk);
  }
  const Sample sample{cursor.offset, size_of(cursor.sample), run_field(cursor.run, kSampleDescriptionIndex)};
  cursor.offset += sample.size;
  --cursor.left_in_chunk;
  ++cursor.sample;
  return sample;
}

Result<Fragment> read_fragment(Bytes moof, uint64_t offset, uint32_t track_id,
                               std::span<const FragmentDefaults> tracks) {
  Fragment fragment;
  uint64_t data_end = offset;
  while (std::optional<Box> traf = take_box(moof)) {
    if (traf->type != "traf") continue;
    const TrackFragment header = read_tfhd(find_box(traf->body, "tfhd"), offset, data_end, tracks);
    Fragment* wanted = header.defaults.track_id == track_id ? &fragment : nullptr;
    data_end = header.base_offset;
    while (const std::optional<Box> run = take_box(traf->body)) {
      if (run->type == "trun") SONE_TRY(read_trun(run->body, header, data_end, wanted));
    }
  }
  return fragment;
}

}  // namespace sone::container::mp4
