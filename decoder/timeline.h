#pragma once

#include <cstdint>
#include <optional>

#include "codec/container/demuxer.h"
#include "sone/format.h"

namespace sone {

/// Follows the frames of a stream, and tells which of their samples are output and where they go.
class Timeline {
 public:
  /// The samples of a frame from `begin` up to `end`.
  struct Range {
    int begin;
    int end;
  };

  explicit Timeline(bool gapless) : gapless_(gapless) {}

  /// For the next frame, which decodes to `length` samples.
  Range advance(const container::Trim& trim, int length, int sample_rate_hz);

  int64_t next_frame() const { return next_frame_; }
  /// How many samples have been output.
  int64_t position() const { return position_; }

  /// What `trim` drops at the start of a stream.
  int64_t delay_samples(const container::Trim& trim, int sample_rate_hz) const;
  /// What `trim` leaves of a stream whose frames all have this length.
  std::optional<int64_t> length_samples(const container::Trim& trim, int frame_length, int sample_rate_hz) const;

 private:
  bool gapless_;
  int64_t next_frame_ = 0;
  int64_t position_ = 0;
  int64_t decoded_in_part_ = 0;
  int part_rate_hz_ = 0;
};

}  // namespace sone
