#pragma once

#include <memory>

#include "encoder/format_encoder.h"
#include "encoder/tuning.h"

namespace sone::aac {

/// For AAC without SBR.
Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning);

}  // namespace sone::aac
