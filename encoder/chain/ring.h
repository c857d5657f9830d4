#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace sone {

/// One item for each of the latest frames, addressed by frame number. A new frame takes the place of the oldest.
template <typename T>
class Ring {
 public:
  /// For `count` frames at a time, from `first` on. The items keep whatever they held.
  void restart(int64_t first, size_t count) {
    first_ = first;
    count_ = count;
    if (items_.size() < count) items_.resize(count);
  }

  T& operator[](int64_t frame) { return items_[index_of(frame)]; }
  const T& operator[](int64_t frame) const { return items_[index_of(frame)]; }

 private:
  size_t index_of(int64_t frame) const {
    assert(frame >= first_);
    const auto offset = static_cast<uint64_t>(frame - first_);
    return static_cast<size_t>(offset < count_ ? offset : offset % count_);
  }

  std::vector<T> items_;
  int64_t first_ = 0;
  size_t count_ = 0;
};

}  // namespace sone
