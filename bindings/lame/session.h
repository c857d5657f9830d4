#pragma once

#include <cstdio>
#include <optional>

#include "bindings/lame/boundary.h"
#include "bindings/lame/id3.h"
#include "bindings/lame/settings.h"
#include "bindings/lame/stream.h"

namespace sone::lame {

inline void print_to_stderr(const char* format, va_list arguments) { std::vfprintf(stderr, format, arguments); }

/// What a lame_t points to.
struct Session {
  Settings settings;
  Id3Tags tags;
  /// From lame_init_params() on. It has its own copy of the settings, so later changes do not reach it.
  std::optional<Stream> stream;
  ReportFunction report_error = print_to_stderr;
  ReportFunction report_message = print_to_stderr;

  /// Tells the cause, for which LAME's return codes have no room.
  int fail(const Error& error, int code) const {
    report(report_error, "sone: %s\n", error.message.c_str());
    return code;
  }
};

/// Null before lame_init_params().
inline const Stream* stream_of(const Session* session) {
  return session != nullptr && session->stream ? &*session->stream : nullptr;
}

/// For the calls that give their size whether or not it fits the buffer. `make` returns the bytes.
template <typename Make>
size_t copy_if_it_fits(Make make, uint8_t* buffer, size_t size) {
  const auto copy = [&] {
    const std::vector<uint8_t> bytes = make();
    if (buffer != nullptr && bytes.size() <= size) std::ranges::copy(bytes, buffer);
    return static_cast<int>(bytes.size());
  };
  return guarded(copy, 0);
}

}  // namespace sone::lame
