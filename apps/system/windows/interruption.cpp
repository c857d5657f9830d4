// Windows calls the console's handler on a thread of its own, so plain locks will do.
#include "apps/system/interruption.h"

#include <atomic>
#include <chrono>
#include <mutex>

#include "apps/system/windows/wide.h"

namespace sone::app {
namespace {

/// A second request within this time counts as the first.
constexpr auto kRepeatedRequestTime = std::chrono::seconds(1);

struct Interruptions {
  std::mutex mutex;  ///< Guards the paths.
  std::set<std::string> unfinished_paths;
  std::atomic<bool> ask_to_stop = false;
  std::atomic<bool> stop_requested = false;
  std::atomic<std::chrono::steady_clock::time_point> first_request;
  std::atomic<HANDLE> awaited_pipe = nullptr;
};

BOOL WINAPI on_console_event(DWORD event);

/// Never destroyed, since an event may come after main().
Interruptions& interruptions() {
  static Interruptions* const state = new Interruptions;
  [[maybe_unused]] static const BOOL is_handled = SetConsoleCtrlHandler(on_console_event, TRUE);
  return *state;
}

/// Keeps the lock, so that no other file is made before the program ends.
void remove_unfinished_files() {
  interruptions().mutex.lock();
  for (const std::string& path : interruptions().unfinished_paths) remove_file(path);
}

/// False if the program was asked long enough ago, and so is stuck.
bool request_stop() {
  Interruptions& state = interruptions();
  const auto now = std::chrono::steady_clock::now();
  if (std::chrono::steady_clock::time_point first; !state.first_request.compare_exchange_strong(first, now)) {
    return now - first < kRepeatedRequestTime;
  }
  state.stop_requested = true;
  while (const HANDLE pipe = state.awaited_pipe) {  // the read may be about to begin
    CancelIoEx(pipe, nullptr);
    Sleep(1);
  }
  return true;
}

BOOL WINAPI on_console_event(DWORD event) {
  if (interruptions().ask_to_stop && request_stop()) {
    // When the console closes, the program ends as soon as this returns. Windows allows it some seconds to finish.
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) Sleep(INFINITE);
    return TRUE;
  }
  remove_unfinished_files();
  ExitProcess(STATUS_CONTROL_C_EXIT);  // as the system's own handler does; Wine's would report success
}

}  // namespace

UnfinishedFiles::UnfinishedFiles() { interruptions().mutex.lock(); }

UnfinishedFiles::~UnfinishedFiles() { interruptions().mutex.unlock(); }

std::set<std::string>& UnfinishedFiles::paths() const { return interruptions().unfinished_paths; }

void end_for_closed_pipe() {
  remove_unfinished_files();
  ExitProcess(1);
}

Status listen_for_stop_request() {
  interruptions().ask_to_stop = true;
  return {};
}

std::optional<size_t> wait_for_input_or_stop(const Descriptor& pipe) {
  Interruptions& state = interruptions();
  const HANDLE handle = handle_of(pipe.number());
  DWORD count = 0;
  // A pipe cannot be waited for, but a read of no bytes returns once there are some.
  state.awaited_pipe = handle;
  if (char nothing = 0; !state.stop_requested) ReadFile(handle, &nothing, 0, &count, nullptr);
  state.awaited_pipe = nullptr;
  if (!state.stop_requested) return std::nullopt;
  return PeekNamedPipe(handle, nullptr, 0, nullptr, &count, nullptr) ? count : 0;
}

}  // namespace sone::app
