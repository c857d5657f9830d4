// Works out the gains that a decoder may apply to narrow the dynamic range (ISO/IEC 13818-7, 8.8.3 and C.9).
#pragma once

#include <memory>

#include "encoder/aac/core_method.h"

namespace sone::aac {

/// What the gains take of every block.
int range_compressor_bits();
/// The core's framing, with the history that the gains depend on.
Framing range_compressor_framing(const StreamPlan& plan, const CoreMethod& method);
/// Codes as the core does, and adds a gain to each block. The samples themselves are left as they are.
std::unique_ptr<Chain> make_range_compressor(const StreamPlan& plan, const CoreMethod& method);

}  // namespace sone::aac
