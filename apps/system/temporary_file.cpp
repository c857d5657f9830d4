// Files are created, renamed and removed under a lock that is held with the fatal signals blocked. So a handler, which
// then runs on another thread, can wait for that lock, remove the files, and end the program by the same signal.
#include "apps/system/temporary_file.h"

#include <fcntl.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <set>

#include "apps/system/text.h"

namespace sone::app {
namespace {

constexpr int kFatalSignals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

struct Registry {
  std::set<std::string> paths;
  int created = 0;
};

std::atomic_flag is_locked;
Registry* registry = nullptr;  // never destroyed, since a signal may come after main()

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

class RegistryLock {
 public:
  RegistryLock() {
    const sigset_t signals = fatal_signals();
    pthread_sigmask(SIG_BLOCK, &signals, &blocked_before_);
    wait_for_lock();
    if (registry != nullptr) return;
    registry = new Registry;
    handle_fatal_signals();
  }
  RegistryLock(const RegistryLock&) = delete;
  ~RegistryLock() {
    is_locked.clear(std::memory_order_release);
    pthread_sigmask(SIG_SETMASK, &blocked_before_, nullptr);
  }

 private:
  sigset_t blocked_before_{};
};

bool rename_without_replacing(const char* from, const char* to) {
  if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) return true;
  const bool file_system_lacks_flag = errno == EINVAL || errno == ENOSYS;
  return file_system_lacks_flag && std::rename(from, to) == 0;
}

}  // namespace

void end_by_signal(int number) {
  const sigset_t others = fatal_signals();
  pthread_sigmask(SIG_BLOCK, &others, nullptr);
  wait_for_lock();
  if (registry != nullptr) {
    for (const std::string& path : registry->paths) unlink(path.c_str());
  }
  std::signal(number, SIG_DFL);
  sigset_t own;
  sigemptyset(&own);
  sigaddset(&own, number);
  pthread_sigmask(SIG_UNBLOCK, &own, nullptr);
  std::raise(number);
  _exit(128 + number);  // the first process of a container outlives its own signal
}

TemporaryFile::~TemporaryFile() {
  if (path_.empty()) return;
  const RegistryLock lock;
  unlink(path_.c_str());
  registry->paths.erase(path_);
}

Descriptor TemporaryFile::create_beside(const std::string& final_path) {
  const std::string folder = final_path.substr(0, final_path.rfind('/') + 1);
  const RegistryLock lock;
  while (true) {
    const std::string path = text("{}.sone-{}-{}.part", folder, getpid(), registry->created++);
    Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (file) registry->paths.insert(path_ = path);
    if (file || errno != EEXIST) return file;
  }
}

bool TemporaryFile::publish(const std::string& final_path, bool replace) {
  const RegistryLock lock;
  const bool renamed = replace ? std::rename(path_.c_str(), final_path.c_str()) == 0
                               : rename_without_replacing(path_.c_str(), final_path.c_str());
  if (renamed) registry->paths.erase(std::exchange(path_, {}));
  return renamed;
}

}  // namespace sone::app
