#pragma once

#include "apps/system/terminal.h"

namespace sone::app {

/// Parses the arguments and runs the command that they name.
ExitStatus run_command_line(int argc, const char* const* argv);

}  // namespace sone::app
