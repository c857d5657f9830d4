#pragma once

#include <memory>

#include "encoder/aac/core_method.h"
#include "encoder/he_aac/tuning.h"

namespace sone::he_aac {

/// For HE-AAC, with or without parametric stereo, and for AAC-ELD with SBR.
Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning,
                                                    const aac::CoreMethod& core_method);

}  // namespace sone::he_aac
