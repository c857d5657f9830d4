// The two ways to code a segment. Their packets are for Reservoir::add(), and `plan` must outlive them.
#pragma once

#include <memory>

#include "encoder/mpa/layer3/analyser.h"

namespace sone::mpa::layer3 {

/// sone's own search, by least cost.
std::unique_ptr<Chain> make_cost_chain(const StreamPlan& plan, std::unique_ptr<Analyser> analyser);
/// That of ISO/IEC 11172-3, Annex C.
std::unique_ptr<Chain> make_two_loop_chain(const StreamPlan& plan, std::unique_ptr<Analyser> analyser);

}  // namespace sone::mpa::layer3
