#include <csignal>
#include <new>

#include "apps/command_line.h"

int main(int argc, char** argv) {
  // A closed pipe and a limit on file size become failed writes, which are reported and cleaned up after.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return static_cast<int>(sone::app::run_command_line(argc, argv));
  } catch (const std::bad_alloc&) {
    return static_cast<int>(sone::app::fail("", {sone::ErrorCode::limit_exceeded, "out of memory"}));
  }
}
