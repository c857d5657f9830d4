// The encoder of 3GPP TS 26.403, against which sone's own is measured. Its state runs through the whole stream, so it
// uses one thread.
#pragma once

#include <memory>

#include "encoder/aac/core_coder.h"

namespace sone::aac::baseline {

std::unique_ptr<CoreCoder> make_coder(const StreamPlan& plan);

}  // namespace sone::aac::baseline
