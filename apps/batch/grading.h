// --target-odg: the lowest constant quality at which an input reaches a grade.
#pragma once

#include "apps/batch/conversion.h"

namespace sone::app {

/// Encodes the input on trial at several qualities, and leaves it at its start.
Result<Grading> find_quality(const Conversion& conversion, AudioInput& input, double target_odg);

}  // namespace sone::app
