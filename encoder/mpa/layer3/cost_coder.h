// Codes segments with sone's own model and search.
#pragma once

#include <memory>

#include "encoder/format_encoder.h"
#include "encoder/mpa/layer3/stream_plan.h"

namespace sone::mpa::layer3 {

/// Its packets are for Reservoir::add(). `plan` must outlive it.
std::unique_ptr<SegmentCoder> make_cost_coder(const StreamPlan& plan);

}  // namespace sone::mpa::layer3
