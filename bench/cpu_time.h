#pragma once

#include <ctime>

namespace sone::bench {

/// Unlike the time on the wall, it hardly depends on what else the machine is doing.
inline double thread_cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace sone::bench
