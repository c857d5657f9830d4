#pragma once

#include <memory>

#include "encoder/chain/format_encoder.h"
#include "encoder/tuning.h"

namespace sone {

/// The encoder of `config.codec`. The settings common to all codecs must have been checked.
Result<std::unique_ptr<FormatEncoder>> make_format_encoder(const EncoderConfig& config, const Tunings& tunings = {});

}  // namespace sone
