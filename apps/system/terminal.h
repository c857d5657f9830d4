// What the program tells its user. Any thread may call these, with any text: they make it printable.
#pragma once

#include <exception>
#include <string_view>

#include "sone/result.h"

namespace sone::app {

enum class ExitStatus { done = 0, failed = 1, bad_usage = 2, below_odg = 3 };

/// A line on standard error.
void say(std::string_view line);
/// "sone: <subject>: warning: <message>".
void warn(std::string_view subject, std::string_view message);
/// Says "sone: <subject>: <message>", and returns the status that goes with the error. The subject may be empty.
ExitStatus fail(std::string_view subject, const Error& error);
/// For what the standard library throws when memory or threads run out.
Error exhaustion(const std::exception& cause);

/// Whether standard error is a terminal, and the progress line on it is old enough to be drawn again.
bool progress_is_due();
/// Draws a line that the next one, or any message, replaces.
void show_progress(std::string_view line);
void clear_progress();

/// For a write that has just failed. If the reader has closed its pipe, it has had all that it wants: the program then
/// ends without a word.
Error output_error(const std::string& output_name);

/// Writes to standard output, unchanged.
Status print(std::string_view output);

}  // namespace sone::app
