// An encoding that is only made to be measured.
#pragma once

#include "apps/batch/conversion.h"

namespace sone::app {

struct Trial {
  OutputFile file;
  AudioInput decoded;
};

/// Encodes all of the input to a temporary file, and leaves it at its start. `quality` is as for open_output.
Result<Trial> encode_on_trial(const Conversion& conversion, AudioInput& input, std::optional<float> quality);

}  // namespace sone::app
