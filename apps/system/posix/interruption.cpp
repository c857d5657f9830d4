// The list of unfinished files is changed under a lock that is held with the fatal signals blocked. So a handler, which
// then runs on another thread, can wait for that lock, remove the files, and end the program by the same signal.
#include "apps/system/interruption.h"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

namespace sone::app {
namespace {

constexpr int kFatalSignals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

std::atomic_flag is_locked;
sigset_t blocked_before_lock;
std::set<std::string>* unfinished_paths = nullptr;  // never destroyed, since a signal may come after main()

void wait_for_lock() {
  constexpr timespec kPause = {0, 100000};
  while (is_locked.test_and_set(std::memory_order_acquire)) nanosleep(&kPause, nullptr);
}

sigset_t fatal_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : kFatalSignals) sigaddset(&signals, number);
  return signals;
}

[[noreturn]] void end_by_signal(int number) {
  const sigset_t others = fatal_signals();
  pthread_sigmask(SIG_BLOCK, &others, nullptr);
  wait_for_lock();
  if (unfinished_paths != nullptr) {
    for (const std::string& path : *unfinished_paths) unlink(path.c_str());
  }
  std::signal(number, SIG_DFL);
  sigset_t own;
  sigemptyset(&own);
  sigaddset(&own, number);
  pthread_sigmask(SIG_UNBLOCK, &own, nullptr);
  std::raise(number);
  _exit(128 + number);  // the first process of a container outlives its own signal
}

void handle_fatal_signals() {
  struct sigaction action {};
  action.sa_handler = end_by_signal;
  action.sa_mask = fatal_signals();
  for (const int number : kFatalSignals) {
    struct sigaction before {};
    sigaction(number, nullptr, &before);
    if (before.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);  // nohup ignores some
  }
}

}  // namespace

UnfinishedFiles::UnfinishedFiles() {
  const sigset_t signals = fatal_signals();
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, &signals, &blocked);
  wait_for_lock();
  blocked_before_lock = blocked;
  if (unfinished_paths != nullptr) return;
  unfinished_paths = new std::set<std::string>;
  handle_fatal_signals();
}

UnfinishedFiles::~UnfinishedFiles() {
  const sigset_t blocked = blocked_before_lock;
  is_locked.clear(std::memory_order_release);
  pthread_sigmask(SIG_SETMASK, &blocked, nullptr);
}

std::set<std::string>& UnfinishedFiles::paths() const { return *unfinished_paths; }

void end_for_closed_pipe() { end_by_signal(SIGPIPE); }

}  // namespace sone::app
