// Writes MPEG audio frames back to back, and in Layer III an info frame before them.
#pragma once

#include <memory>

#include "encoder/transport/muxer.h"

namespace sone::transport {

std::unique_ptr<Muxer> make_mpa_muxer(const EncoderConfig& config, const EncoderInfo& info, Output& output);

}  // namespace sone::transport
