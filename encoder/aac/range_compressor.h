// Works out the gains that a decoder may apply to narrow the dynamic range (ISO/IEC 13818-7, 8.8.3 and C.9).
#pragma once

#include <memory>

#include "encoder/aac/core_method.h"

namespace sone::aac {

/// What the gains add to each block, if the configuration asks for them.
int range_compressor_bits(const EncoderConfig& config);

/// A method's framing and chain, behind a compressor if the plan asks for one. The compressor adds to a driver's
/// `extensions`, which may be null.
Framing core_framing(const StreamPlan& plan, const CoreMethod& method);
std::unique_ptr<Chain> make_core_chain(const StreamPlan& plan, const CoreMethod& method, Extensions* extensions);

}  // namespace sone::aac
