#pragma once

#include "sone/encoder_config.h"

namespace sone {

/// What holds for every codec. Each format's encoder checks the rest, such as its bitrates.
Status check_common_settings(const EncoderConfig& config);

}  // namespace sone
