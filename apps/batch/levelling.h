// --loudness and --replaygain. Both go by what the output decodes to, since coding changes peaks and takes some
// loudness.
#pragma once

#include "apps/batch/conversion.h"

namespace sone::app {

/// Encodes the input on trial until the gain is found, and leaves it at its start. The album is this track alone.
Result<Level> measure_level(const Conversion& conversion, AudioInput& input, std::optional<float> quality);

/// Drops the tags that a gain makes false, and adds ReplayGain if the options ask for it.
void write_level(const Level& level, const LevelOptions& options, Tags& tags);

/// "-16.0 LUFS after -3.2 dB, true peak -4.1 dB".
std::string describe_level(const Level& level, const LevelOptions& options);

}  // namespace sone::app
