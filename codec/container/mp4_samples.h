// Where a track's samples lie: by the movie's sample table (ISO/IEC 14496-12, 8.7), and by its fragments (8.8).
// In MP4 a "sample" is one coded frame.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/container/bytes.h"
#include "sone/result.h"

namespace sone::container::mp4 {

struct Sample {
  uint64_t offset = 0;
  uint32_t size = 0;
  uint32_t description = 1;  ///< Counted from 1.
};

struct Totals {
  int64_t samples = 0;
  uint64_t bytes = 0;
  int64_t ticks = 0;

  /// Each sum stops growing far beyond any real stream, and far below an overflow.
  void add(const Totals& more);
};

/// Keeps the tables as the file has them, which is as compact as they get.
class SampleTable {
 public:
  struct Cursor {
    uint32_t sample = 0;
    uint32_t next_chunk = 0;
    uint32_t run = 0;  // of chunks that are alike
    uint32_t left_in_chunk = 0;
    uint64_t offset = 0;
  };

  SampleTable() = default;
  explicit SampleTable(Bytes stbl);

  const Totals& totals() const { return totals_; }
  /// Of the first sample.
  uint32_t first_duration() const { return first_duration_; }
  /// Nothing after the last sample, or where the tables contradict each other.
  std::optional<Sample> next(Cursor& cursor) const;

 private:
  void read_sizes(Bytes stbl);
  void read_durations(Bytes stts);
  uint32_t size_of(uint32_t sample) const;
  /// A field of an entry in stsc.
  uint32_t run_field(uint32_t run, size_t field) const;

  Totals totals_;
  uint32_t first_duration_ = 0;
  uint32_t common_size_ = 0;  // if not 0, there are no sizes_
  int size_bits_ = 32;
  std::vector<uint8_t> sizes_;
  std::vector<uint8_t> runs_;
  size_t offset_bytes_ = 4;
  std::vector<uint8_t> chunk_offsets_;
};

/// trex
struct FragmentDefaults {
  uint32_t track_id = 0;
  uint32_t description = 1;
  uint32_t duration = 0;
  uint32_t size = 0;
};

struct Fragment {
  std::vector<Sample> samples;
  Totals totals;
};

/// One track's share of the moof box that starts at `offset`.
Result<Fragment> read_fragment(Bytes moof, uint64_t offset, uint32_t track_id,
                               std::span<const FragmentDefaults> tracks);

}  // namespace sone::container::mp4
