#include <vector>

#include "apps/command_line.h"
#include "apps/system/windows/wide.h"

#ifdef __MINGW32__
/// Makes the C library expand *.wav, which the shells of Windows leave to the program.
int _dowildcard = -1;
#endif

int wmain(int argc, wchar_t** argv) {
  std::vector<std::string> arguments(argc);
  std::vector<const char*> pointers(argc);
  for (int i = 0; i < argc; ++i) pointers[i] = (arguments[i] = sone::app::from_wide(argv[i])).c_str();
  return static_cast<int>(sone::app::run_command_line(argc, pointers.data()));
}
