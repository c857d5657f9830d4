#pragma once

#include <memory>

#include "encoder/chain/format_encoder.h"
#include "encoder/mpa/layer12/tuning.h"

namespace sone::mpa::layer12 {

/// The encoder for Codec::mp1 and Codec::mp2.
Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning);

}  // namespace sone::mpa::layer12
