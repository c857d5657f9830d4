// The Layer III encoder (ISO/IEC 11172-3, with the low sample rates of MPEG-2 and 2.5).
#pragma once

#include <memory>

#include "encoder/chain/format_encoder.h"
#include "encoder/mpa/layer3/tuning.h"

namespace sone::mpa::layer3 {

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning);

}  // namespace sone::mpa::layer3
