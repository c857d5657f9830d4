// The fuzz target for the parsers of the program: WAV headers and lists of files.
#pragma once

#include "tests/fuzz/targets.h"

namespace sone::fuzz {

void run_program_input(Bytes input);
/// A WAV file whose samples are the stream's first bytes.
Input seed_program_input(Bytes stream);

}  // namespace sone::fuzz
