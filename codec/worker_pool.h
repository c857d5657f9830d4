#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

namespace sone {

/// More threads than this are never started for one stream: each holds a stretch of audio in memory.
inline constexpr int kMaxThreads = 32;

/// The threads that a config's `threads` stands for.
int resolve_threads(int requested);

/// Runs tasks in the order given, on threads that start when they are first needed. Denormals are flushed in a task.
class WorkerPool {
 public:
  /// `worker` is below the pool's size, or 0; no two tasks run with the same one at a time.
  using Task = std::function<void(int worker)>;

  /// With a size of 0, or if the system grants no thread, tasks run within submit().
  explicit WorkerPool(int size) : size_(size) {}
  /// Waits for the tasks that are running, and drops the others.
  ~WorkerPool();

  std::future<void> submit(Task task);

 private:
  void grow();
  void work(int worker);

  size_t size_;
  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::packaged_task<void(int)>> waiting_;
  bool stopping_ = false;
};

}  // namespace sone
