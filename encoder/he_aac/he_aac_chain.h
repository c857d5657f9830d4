// HE-AAC's chain is the core's, behind a band splitter for each element.
#pragma once

#include <memory>

#include "encoder/aac/core_method.h"
#include "encoder/he_aac/stream_plan.h"

namespace sone::he_aac {

/// In samples of the input.
Framing framing(const StreamPlan& plan, const aac::CoreMethod& core_method);
/// The plan must outlive it.
std::unique_ptr<Chain> make_chain(const StreamPlan& plan, const aac::CoreMethod& core_method);

}  // namespace sone::he_aac
