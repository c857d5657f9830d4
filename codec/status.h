// Shorthand for making and passing on errors.
#pragma once

#include <string>
#include <utility>

#include "sone/result.h"

/// Returns the error of a failed Status or Result from the enclosing function.
#define SONE_TRY(expression)                                                 \
  do {                                                                       \
    if (const auto& sone_outcome = (expression); !sone_outcome) [[unlikely]] \
      return sone_outcome.error();                                           \
  } while (false)

namespace sone {

[[gnu::cold]] inline Error invalid_argument(std::string message) {
  return {ErrorCode::invalid_argument, std::move(message)};
}
[[gnu::cold]] inline Error invalid_data(std::string message) { return {ErrorCode::invalid_data, std::move(message)}; }
[[gnu::cold]] inline Error unsupported(std::string message) { return {ErrorCode::unsupported, std::move(message)}; }
[[gnu::cold]] inline Error limit_exceeded(std::string message) {
  return {ErrorCode::limit_exceeded, std::move(message)};
}

}  // namespace sone
