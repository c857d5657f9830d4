#include "decoder/timeline.h"

#include <algorithm>
#include <cmath>

namespace sone {
namespace {

/// Later than any stream ends, and safe to add to.
constexpr int64_t kNever = int64_t{1} << 60;

int64_t to_samples(int64_t ticks, const container::Trim& trim, int sample_rate_hz) {
  const double samples_per_tick = sample_rate_hz / static_cast<double>(trim.ticks_per_second);
  return std::llround(std::min(static_cast<double>(ticks) * samples_per_tick, static_cast<double>(kNever)));
}

}  // namespace

Timeline::Range Timeline::advance(const container::Trim& trim, int length, int sample_rate_hz) {
  const int64_t frame_in_part = next_frame_++ - trim.first_frame;
  if (frame_in_part == 0) {
    decoded_in_part_ = 0;
    part_rate_hz_ = sample_rate_hz;
  }
  Range range{0, length};
  if (gapless_ && frame_in_part < trim.frames.value_or(kNever)) {
    const int64_t begin = delay_samples(trim, part_rate_hz_) - decoded_in_part_;
    const int64_t end = begin + (trim.length_ticks ? to_samples(*trim.length_ticks, trim, part_rate_hz_) : kNever);
    range = {static_cast<int>(std::clamp<int64_t>(begin, 0, length)),
             static_cast<int>(std::clamp<int64_t>(end, 0, length))};
  }
  decoded_in_part_ += length;
  position_ += range.end - range.begin;
  return range;
}

int64_t Timeline::delay_samples(const container::Trim& trim, int sample_rate_hz) const {
  return gapless_ ? to_samples(trim.delay_ticks, trim, sample_rate_hz) : 0;
}

std::optional<int64_t> Timeline::length_samples(const container::Trim& trim, int frame_length,
                                                int sample_rate_hz) const {
  if (!trim.frames) return std::nullopt;
  const int64_t rest = std::max<int64_t>(0, *trim.frames * frame_length - delay_samples(trim, sample_rate_hz));
  return gapless_ && trim.length_ticks ? std::min(rest, to_samples(*trim.length_ticks, trim, sample_rate_hz)) : rest;
}

}  // namespace sone
