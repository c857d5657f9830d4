#pragma once

#include "apps/options/encoder_choice.h"
#include "apps/system/terminal.h"

namespace CLI {
class App;
}

namespace sone::app {

/// Parses the arguments and runs the command that they name.
ExitStatus run_command_line(int argc, const char* const* argv);

/// The flags of `encode` that say how to code: all but the codec, the bitrate and the quality.
void add_coding_options(CLI::App& command, EncoderRequest& request);

}  // namespace sone::app
