#pragma once

#include <memory>

#include "encoder/aac/tuning.h"
#include "encoder/chain/format_encoder.h"

namespace sone::aac {

/// For AAC without SBR.
Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning);

}  // namespace sone::aac
