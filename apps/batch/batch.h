#pragma once

#include "apps/batch/conversion.h"
#include "apps/system/terminal.h"

namespace sone::app {

/// Converts every input, several at a time, going on past those that fail. Tells of progress and of each result.
ExitStatus run_batch(const ConversionOptions& options, const Direction& direction);

}  // namespace sone::app
