// A signal handler may do next to nothing, so it only wakes a thread. That thread takes the lock under which files are
// created and renamed, removes them, and ends the program by the same signal.
#include "apps/system/temporary_file.h"

#include <fcntl.h>
#include <semaphore.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <mutex>
#include <set>
#include <thread>

#include "apps/system/text.h"

namespace sone::app {
namespace {

std::atomic<int> caught_signal = 0;
sem_t signal_arrived;

void on_signal(int number) {
  caught_signal = number;
  sem_post(&signal_arrived);
}

struct Registry {
  std::mutex mutex;
  std::set<std::string> paths;
  int created = 0;

  Registry() {
    sem_init(&signal_arrived, 0, 0);
    std::thread([this] {
      while (sem_wait(&signal_arrived) != 0) continue;
      const auto held = lock();
    }).detach();
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
      if (std::signal(number, on_signal) == SIG_IGN) std::signal(number, SIG_IGN);  // as under nohup
    }
  }

  /// Does not return after a signal. Ctrl-C also ends the program that feeds a pipe, and the input that it cuts short
  /// must not be published as if it were whole.
  std::unique_lock<std::mutex> lock() {
    std::unique_lock held(mutex);
    if (const int number = caught_signal) {
      for (const std::string& path : paths) unlink(path.c_str());
      std::signal(number, SIG_DFL);
      std::raise(number);
      _exit(128 + number);  // the first process of a container outlives its own signal
    }
    return held;
  }
};

Registry& registry() {
  static auto* const instance = new Registry;  // never destroyed, since its thread outlives main()
  return *instance;
}

bool rename_without_replacing(const char* from, const char* to) {
  if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) return true;
  const bool file_system_lacks_flag = errno == EINVAL || errno == ENOSYS;
  return file_system_lacks_flag && std::rename(from, to) == 0;
}

}  // namespace

TemporaryFile::~TemporaryFile() {
  if (path_.empty()) return;
  const auto held = registry().lock();
  unlink(path_.c_str());
  registry().paths.erase(path_);
}

Descriptor TemporaryFile::create_beside(const std::string& final_path) {
  const std::string folder = final_path.substr(0, final_path.rfind('/') + 1);
  const auto held = registry().lock();
  while (true) {
    const std::string path = text("{}.sone-{}-{}.part", folder, getpid(), registry().created++);
    Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (file) registry().paths.insert(path_ = path);
    if (file || errno != EEXIST) return file;
  }
}

bool TemporaryFile::publish(const std::string& final_path, bool replace) {
  const auto held = registry().lock();
  const bool renamed = replace ? std::rename(path_.c_str(), final_path.c_str()) == 0
                               : rename_without_replacing(path_.c_str(), final_path.c_str());
  if (renamed) registry().paths.erase(std::exchange(path_, {}));
  return renamed;
}

}  // namespace sone::app
