#pragma once

#include <memory>

#include "encoder/aac/core_method.h"

namespace sone::aac {

/// For AAC without SBR.
Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning,
                                                    const CoreMethod& method);

}  // namespace sone::aac
