#pragma once

#include <vector>

#include "codec/dsp/aligned.h"

namespace sone::dsp {

template <typename T>
struct RawAllocator : AlignedAllocator<T> {
  using AlignedAllocator<T>::AlignedAllocator;

  void construct(T* /*element*/) {}
};

/// An aligned vector of numbers that leaves new elements unset. Pages that are never written cost nothing, which is
/// most of the time that a short stream takes.
template <typename T>
using RawVector = std::vector<T, RawAllocator<T>>;

}  // namespace sone::dsp
