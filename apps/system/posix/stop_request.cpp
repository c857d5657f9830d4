// SIGINT, SIGTERM and SIGHUP as the ordinary end of a recording.
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>

#include "apps/system/interruption.h"

namespace sone::app {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int kStopSignals[] = {SIGINT, SIGTERM, SIGHUP};
/// One request may arrive as several signals: timeout(1) sends one to the process and one to its group.
constexpr auto kPatience = std::chrono::seconds(1);

/// The handler writes to this pipe, so that poll() cannot miss a signal that comes just before it.
std::array<int, 2> request_pipe = {-1, -1};
std::atomic<Clock::time_point> first_request;
std::array<struct sigaction, NSIG> former_actions;

void on_stop_signal(int number) {
  const int interrupted_errno = errno;
  const Clock::time_point now = Clock::now();
  if (Clock::time_point first; first_request.compare_exchange_strong(first, now)) {
    [[maybe_unused]] const ssize_t written = write(request_pipe[1], "", 1);
  } else if (now - first >= kPatience) {
    sigaction(number, &former_actions[number], nullptr);
    std::raise(number);
  }
  errno = interrupted_errno;
}

Status start_listening() {
  if (pipe(request_pipe.data()) != 0) return system_error("cannot listen for signals");
  struct sigaction action {};
  action.sa_handler = on_stop_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : kStopSignals) {
    sigaction(number, nullptr, &former_actions[number]);
    if (former_actions[number].sa_handler != SIG_IGN) sigaction(number, &action, nullptr);  // nohup ignores some
  }
  return {};
}

}  // namespace

Status listen_for_stop_request() {
  static const Status listening = start_listening();
  return listening;
}

std::optional<size_t> wait_for_input_or_stop(const Descriptor& pipe) {
  std::array<pollfd, 2> wanted = {{{request_pipe[0], POLLIN, 0}, {pipe.number(), POLLIN, 0}}};
  while (poll(wanted.data(), wanted.size(), -1) < 0 && errno == EINTR) continue;
  if (wanted[0].revents == 0) return std::nullopt;
  int held = 0;
  return ioctl(pipe.number(), FIONREAD, &held) == 0 ? held : 0;
}

}  // namespace sone::app
