#pragma once

#include <memory>

#include "encoder/mpa/layer12/allocator.h"

namespace sone::mpa::layer12 {

/// Chooses allocations, scalefactors, their sharing and the intensity bound by sone's masking model and its one cost.
std::unique_ptr<Allocator> make_cost_allocator(const StreamPlan& plan);

}  // namespace sone::mpa::layer12
