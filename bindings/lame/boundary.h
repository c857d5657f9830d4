// What the exported functions share. Their names, parameters and error codes are those of LAME 3.100.
#pragma once

#include <cstdarg>
#include <exception>

#define SONE_LAME_API extern "C" __attribute__((visibility("default")))

namespace sone::lame {

enum ReturnCode {
  kOk = 0,
  kFailed = -1,  ///< From the calls that encode: the output buffer is too small.
  kNoMemory = -2,
  kNotInitialised = -3,
  kEncoderFailed = -4,
};

inline constexpr const char* kVersion = "3.100 (sone " SONE_VERSION ")";

using ReportFunction = void (*)(const char* format, va_list arguments);

/// Passes text to a caller's function, if there is one.
[[gnu::format(printf, 2, 3)]] inline void report(ReportFunction function, const char* format, ...) {
  if (function == nullptr) return;
  va_list arguments;
  va_start(arguments, format);
  function(format, arguments);
  va_end(arguments);
}

/// Keeps a failed allocation from being thrown into a caller that is written in C.
template <typename Body>
int guarded(Body body, int code_without_memory = kNoMemory) noexcept {
  try {
    return body();
  } catch (const std::exception&) {
    return code_without_memory;
  }
}

}  // namespace sone::lame
