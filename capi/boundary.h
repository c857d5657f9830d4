// What crosses between the C API and the C++ one.
#pragma once

#include <algorithm>
#include <new>
#include <span>
#include <string>

#include "codec/status.h"
#include "sone/format.h"
#include "sone/sone.h"

namespace sone::capi {

sone_status report(sone_status status, std::string_view message, sone_error* error);
sone_status report(const Status& status, sone_error* error);

/// Runs `body`, which returns a Status, and lets no exception reach the caller.
template <typename Body>
sone_status guarded(sone_error* error, Body body) noexcept {
  try {
    return report(body(), error);
  } catch (const std::bad_alloc&) {
    return report(SONE_OUT_OF_MEMORY, "out of memory", error);
  }
}

/// The C enumerations count as the C++ ones do, from 0 to `last`.
template <typename Enum>
Status to_enum(int value, Enum last, const char* field, Enum& result) {
  if (value < 0 || value > static_cast<int>(last))
    return invalid_argument(std::string(field) + " is " + std::to_string(value) + ", which is none of its constants");
  result = static_cast<Enum>(value);
  return {};
}

Status check_reserved(std::span<const int> reserved);

inline sone_format to_c(const PcmFormat& format) {
  return {format.sample_rate_hz, format.channels, format.channel_mask};
}

}  // namespace sone::capi
