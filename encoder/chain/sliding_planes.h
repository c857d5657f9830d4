#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>

#include "codec/dsp/raw_vector.h"

namespace sone {

/// A stretch of an endless signal, one contiguous plane a channel, addressed by position in the whole stream.
template <typename T>
class SlidingPlanes {
 public:
  explicit SlidingPlanes(int channels) : channels_(channels) {}

  /// Becomes empty at `position`, with room for `capacity` values a channel. It allocates only if it has never had that
  /// much.
  void restart(int64_t position, size_t capacity) {
    constexpr size_t kVectorLength = 8;  // every plane starts aligned
    capacity_ = (capacity + kVectorLength - 1) / kVectorLength * kVectorLength;
    values_.clear();
    values_.resize(channels_ * capacity_);
    origin_ = first_kept_ = end_ = position;
  }

  /// Adds unset values up to `end`, or takes back those from `end` on. Pointers from at() do not survive it.
  void resize_to(int64_t end) {
    if (end - origin_ > static_cast<int64_t>(capacity_)) slide();
    assert(end - origin_ <= static_cast<int64_t>(capacity_));
    end_ = end;
  }
  /// Lets the values before `position` make room for new ones.
  void release_before(int64_t position) { first_kept_ = std::clamp(position, first_kept_, end_); }

  int channels() const { return channels_; }
  int64_t end() const { return end_; }
  T* at(int channel, int64_t position) { return values_.data() + offset(channel, position); }
  const T* at(int channel, int64_t position) const { return values_.data() + offset(channel, position); }

 private:
  size_t offset(int channel, int64_t position) const {
    assert(position >= first_kept_ && position <= end_);
    return channel * capacity_ + static_cast<size_t>(position - origin_);
  }

  void slide() {
    for (int channel = 0; channel < channels_; ++channel)
      std::copy(at(channel, first_kept_), at(channel, end_), values_.data() + channel * capacity_);
    origin_ = first_kept_;
  }

  int channels_;
  size_t capacity_ = 0;
  dsp::RawVector<T> values_;
  int64_t origin_ = 0;  // the position of each plane's first element
  int64_t first_kept_ = 0;
  int64_t end_ = 0;
};

/// Channels in WAV order with full scale at kFullScale. Position 0 is the first input sample.
using Pcm = SlidingPlanes<float>;

}  // namespace sone
