#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace sone::dsp {

/// Kernels accept any address, but are fastest when no vector straddles a cache line.
inline constexpr size_t kVectorAlignment = 32;

template <typename T>
struct AlignedAllocator {
  using value_type = T;

  AlignedAllocator() = default;
  template <typename Other>
  explicit AlignedAllocator(const AlignedAllocator<Other>& /*other*/) {}

  T* allocate(size_t count) {
    return static_cast<T*>(operator new (count * sizeof(T), std::align_val_t{kVectorAlignment}));
  }
  void deallocate(T* memory, size_t /*count*/) { operator delete (memory, std::align_val_t{kVectorAlignment}); }
  bool operator==(const AlignedAllocator&) const = default;
};

template <typename T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

}  // namespace sone::dsp
