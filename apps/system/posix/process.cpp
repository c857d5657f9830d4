#include "apps/system/process.h"

#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace sone::app {

int process_id() { return getpid(); }

int usable_cores() {
#ifdef CPU_COUNT
  if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1, static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)));
}

bool is_terminal(int descriptor) { return isatty(descriptor) != 0; }

bool write_text(int standard_stream, std::string_view utf8) {
  std::FILE* stream = standard_stream == STDOUT_FILENO ? stdout : stderr;
  return std::fwrite(utf8.data(), 1, utf8.size(), stream) == utf8.size() && std::fflush(stream) == 0;
}

std::optional<size_t> terminal_columns() {
  winsize window{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0 || window.ws_col == 0) return std::nullopt;
  return window.ws_col;
}

std::string line_eraser() { return "\r\x1b[K"; }

}  // namespace sone::app
