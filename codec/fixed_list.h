#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>

namespace sone {

/// A list of at most `Capacity` values that lives inside its owner, so that frames stay plain data.
template <typename T, size_t Capacity>
class FixedList {
 public:
  constexpr FixedList() = default;
  constexpr FixedList(std::initializer_list<T> items) { assign({items.begin(), items.size()}); }

  static constexpr size_t capacity() { return Capacity; }
  constexpr size_t size() const { return size_; }
  constexpr bool empty() const { return size_ == 0; }
  constexpr bool full() const { return size_ == Capacity; }

  constexpr T* begin() { return items_.data(); }
  constexpr T* end() { return begin() + size_; }
  constexpr const T* begin() const { return items_.data(); }
  constexpr const T* end() const { return begin() + size_; }
  constexpr T& operator[](size_t i) { return items_[i]; }
  constexpr const T& operator[](size_t i) const { return items_[i]; }

  constexpr T& push_back(const T& item) {
    assert(!full());
    return items_[size_++] = item;
  }
  constexpr T take_last() {
    assert(!empty());
    return items_[--size_];
  }
  constexpr void assign(std::span<const T> items) {
    assert(items.size() <= Capacity);
    std::copy(items.begin(), items.end(), begin());
    size_ = static_cast<uint16_t>(items.size());
  }
  constexpr void clear() { size_ = 0; }

  constexpr bool operator==(const FixedList& other) const {
    return std::equal(begin(), end(), other.begin(), other.end());
  }

 private:
  static_assert(Capacity <= UINT16_MAX);
  std::array<T, Capacity> items_{};
  uint16_t size_ = 0;
};

}  // namespace sone
