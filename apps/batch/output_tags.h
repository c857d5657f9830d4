#pragma once

#include <string>
#include <vector>

#include "apps/batch/conversion.h"

namespace sone::app {

/// The input's tags, less those that describe its encoding, overridden in turn by the job's cue sheet, by what has been
/// measured and by the command line.
Tags choose_output_tags(const Conversion& conversion, const Job& job, const std::optional<Level>& level,
                        AudioInput& input, std::vector<std::string>& warnings);

}  // namespace sone::app
