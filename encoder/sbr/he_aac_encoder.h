// HE-AAC v1 and v2 (3GPP TS 26.401): an AAC-LC core at half the rate, with SBR and perhaps parametric stereo.
#pragma once

#include <memory>

#include "encoder/format_encoder.h"
#include "encoder/tuning.h"

namespace sone::sbr {

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning);

}  // namespace sone::sbr
