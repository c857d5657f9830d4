// The fuzz targets for the parsers of the program.
#pragma once

#include "tests/fuzz/targets.h"

namespace sone::fuzz {

/// The kinds of file, WAV headers, and the tags at the end of a file.
void run_program_input(Bytes input);
/// A WAV file whose samples are the stream's first bytes.
Input seed_program_input(Bytes stream);

/// Lists of files, cue sheets, and chapters in Vorbis comments.
void run_text_input(Bytes input);
Input seed_text_input(Bytes stream);

/// MP4's chapters, and the items that TagLib does not read.
void run_mp4_metadata(Bytes input);
Input seed_mp4_metadata(Bytes stream);

}  // namespace sone::fuzz
