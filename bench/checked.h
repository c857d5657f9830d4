// The tools in this folder stop at the first error, by an exception.
#pragma once

#include <stdexcept>
#include <utility>

#include "sone/result.h"

namespace sone::bench {

inline void checked(const Status& status) {
  if (!status) throw std::runtime_error(status.error().message);
}

template <typename T>
T checked(Result<T> result) {
  if (!result) throw std::runtime_error(result.error().message);
  return std::move(*result);
}

}  // namespace sone::bench
