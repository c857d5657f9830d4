#include "codec/worker_pool.h"

#include <algorithm>
#include <system_error>

#include "codec/dsp/denormals.h"

namespace sone {

int resolve_threads(int requested) {
  return std::clamp(requested > 0 ? requested : static_cast<int>(std::thread::hardware_concurrency()), 1, kMaxThreads);
}

WorkerPool::~WorkerPool() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

std::future<void> WorkerPool::submit(Task task) {
  std::packaged_task<void(int)> packaged([task = std::move(task)](int worker) {
    const dsp::FlushDenormals flush;
    task(worker);
  });
  std::future<void> done = packaged.get_future();
  if (threads_.size() < size_) grow();
  if (threads_.empty()) {
    packaged(0);
    return done;
  }
  {
    const std::lock_guard lock(mutex_);
    waiting_.push_back(std::move(packaged));
  }
  changed_.notify_one();
  return done;
}

void WorkerPool::grow() {
  try {
    threads_.emplace_back(&WorkerPool::work, this, static_cast<int>(threads_.size()));
  } catch (const std::system_error&) {
    size_ = threads_.size();
  }
}

void WorkerPool::work(int worker) {
  for (;;) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return stopping_ || !waiting_.empty(); });
    if (stopping_) return;
    std::packaged_task<void(int)> task = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    task(worker);
  }
}

}  // namespace sone
