#include "apps/system/terminal.h"

#include <atomic>
#include <cerrno>
#include <chrono>
#include <mutex>

#include "apps/system/files.h"
#include "apps/system/interruption.h"
#include "apps/system/process.h"
#include "apps/system/text.h"

namespace sone::app {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto kProgressInterval = std::chrono::milliseconds(200);

void write_to_terminal(std::string output, bool is_progress) {
  static std::mutex mutex;
  static bool progress_is_shown = false;
  const std::lock_guard lock(mutex);
  if (std::exchange(progress_is_shown, is_progress)) output.insert(0, line_eraser());
  if (!output.empty()) write_text(kStandardError, output);
}

/// A line that wrapped could not be replaced. No character takes more columns than it has bytes.
std::string fit_to_width(const std::string& line) {
  return std::string(first_bytes(line, terminal_columns().value_or(80) - 1));
}

}  // namespace

void say(std::string_view line) { write_to_terminal(printable(line) + "\n", false); }

void warn(std::string_view subject, std::string_view message) { say(text("sone: {}: warning: {}", subject, message)); }

ExitStatus fail(std::string_view subject, const Error& error) {
  say(text("sone: {}{}{}", subject, subject.empty() ? "" : ": ", error.message));
  return error.code == ErrorCode::invalid_argument ? ExitStatus::bad_usage : ExitStatus::failed;
}

Error exhaustion(const std::exception& cause) {
  return {ErrorCode::limit_exceeded, text("out of memory or threads ({})", cause.what())};
}

bool progress_is_due() {
  static const bool is_watched = is_terminal(kStandardError);
  if (!is_watched) return false;
  static std::atomic<Clock::time_point> last_drawn = Clock::now();
  const Clock::time_point now = Clock::now();
  Clock::time_point last = last_drawn;
  return now - last >= kProgressInterval && last_drawn.compare_exchange_strong(last, now);
}

void show_progress(std::string_view line) { write_to_terminal(fit_to_width(printable(line)), true); }

void clear_progress() { write_to_terminal("", false); }

Error output_error(const std::string& output_name) {
  if (errno != EPIPE) return system_error("cannot write " + output_name);
  clear_progress();
  end_for_closed_pipe();
}

Status print(std::string_view output) {
  return write_text(kStandardOutput, output) ? Status() : output_error("standard output");
}

}  // namespace sone::app
