#pragma once

#include <memory>

#include "encoder/aac/core_method.h"

namespace sone::aac {

/// The encoder of every AAC object type, AAC-LD and AAC-ELD included, as long as the stream has no SBR.
Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning,
                                                    const CoreMethod& method);

}  // namespace sone::aac
