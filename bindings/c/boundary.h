// What crosses between the C API and the C++ one.
//
// Inside a call, a failure is thrown as an Error. guarded() turns it into a status, so no exception reaches the caller.
#pragma once

#include <exception>
#include <span>
#include <string>

#include "sone/decoder.h"
#include "sone/sone.h"

namespace sone::capi {

sone_status report(sone_status status, std::string_view message, sone_error* error);

template <typename Body>
sone_status guarded(sone_error* error, Body body) noexcept {
  try {
    body();
    return SONE_OK;
  } catch (const Error& failure) {
    return report(static_cast<sone_status>(static_cast<int>(failure.code) + 1), failure.message, error);
  } catch (const std::exception&) {
    return report(SONE_OUT_OF_MEMORY, "out of memory or threads", error);
  }
}

/// Points `handle` at the new object that `make` returns, or after a failure at nothing.
template <typename Handle, typename Make>
sone_status open_handle(Handle** handle, sone_error* error, Make make) noexcept {
  *handle = nullptr;
  return guarded(error, [&] { *handle = make(); });
}

[[noreturn]] void refuse(std::string message);

inline void check(const Status& status) {
  if (!status) throw Error(status.error());
}

template <typename T>
T value_of(Result<T> result) {
  if (!result) throw Error(result.error());
  return std::move(*result);
}

/// The C enumerations count as the C++ ones do, from 0 to `last`.
template <typename Enum>
Enum to_enum(int value, Enum last, const char* field) {
  if (value < 0 || value > static_cast<int>(last)) {
    refuse(std::string(field) + " is " + std::to_string(value) + ", which is none of its constants");
  }
  return static_cast<Enum>(value);
}

/// Refuses the settings of a later version: reserved fields that are set, and flags above `last_flag`.
void check_known(std::span<const int> reserved, int flags, int last_flag);

inline PcmFormat from_c(const sone_format& format) {
  return {format.sample_rate_hz, format.channels, format.channel_mask};
}
inline sone_format to_c(const PcmFormat& format) {
  return {format.sample_rate_hz, format.channels, format.channel_mask};
}
sone_block to_c(const PcmBlock& block, bool concealed);

}  // namespace sone::capi
