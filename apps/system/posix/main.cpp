#include <fcntl.h>

#include <csignal>

#include "apps/command_line.h"

int main(int argc, char** argv) {
  // A closed pipe and a limit on file size become failed writes, so that the program can clean up after them.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // An output must not take the number of a closed standard stream, or messages would land in it.
  for (const int stream : {0, 1, 2}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
  return static_cast<int>(sone::app::run_command_line(argc, argv));
}
