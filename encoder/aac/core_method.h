// A way to code PCM to raw_data_blocks: all of AAC-LC, and the core of HE-AAC.
#pragma once

#include <memory>

#include "encoder/aac/extensions.h"
#include "encoder/aac/stream_plan.h"
#include "encoder/chain/format_encoder.h"

namespace sone::aac {

struct CoreMethod {
  /// What its chains need, in the core's samples.
  Framing (*framing)(const StreamPlan& plan);
  /// The plan, and the extensions if there are any, must outlive the chain.
  std::unique_ptr<Chain> (*make_chain)(const StreamPlan& plan, const Extensions* extensions);
};

}  // namespace sone::aac
