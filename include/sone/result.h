// Errors as values. The library never throws (except std::bad_alloc), prints or exits.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <variant>

#include "sone/export.h"

/// The inline namespace of the types whose layout has changed. Its name is in the symbols that use them, so a program
/// that was built against another layout fails to load.
#define SONE_LAYOUT layout2

namespace sone {

enum class ErrorCode {
  invalid_argument,  ///< A setting or call that cannot work; the message says what would.
  invalid_data,      ///< The stream is damaged, cut short, or not audio.
  unsupported,       ///< The stream is valid but uses something that sone lacks; the message names it.
  limit_exceeded,    ///< The stream passes one of the limits in docs/limits.md.
  io,                ///< A ByteSource or ByteSink failed.
};

struct Error {
  ErrorCode code;
  std::string message;  ///< Names the cause, in lower case and without a final full stop.
};

/// Success, or an Error.
class [[nodiscard]] Status {
 public:
  Status() = default;
  Status(Error error) : error_(std::move(error)) {}

  explicit operator bool() const { return !error_; }
  /// Only after a failure.
  const Error& error() const { return *error_; }

 private:
  std::optional<Error> error_;
};

/// A value, or an Error.
template <typename T>
class [[nodiscard]] Result {
 public:
  Result(T value) : state_(std::move(value)) {}
  Result(Error error) : state_(std::move(error)) {}

  explicit operator bool() const { return state_.index() == 0; }
  /// Only after a success.
  T& operator*() { return std::get<0>(state_); }
  const T& operator*() const { return std::get<0>(state_); }
  T* operator->() { return &**this; }
  const T* operator->() const { return &**this; }
  /// Only after a failure.
  const Error& error() const { return std::get<1>(state_); }

 private:
  std::variant<T, Error> state_;
};

}  // namespace sone
