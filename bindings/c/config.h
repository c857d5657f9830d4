// From the C configs to the C++ ones. A value that has no counterpart is refused; the library checks the rest.
#pragma once

#include <optional>

#include "sone/decoder.h"
#include "sone/encoder_config.h"
#include "sone/sone.h"

namespace sone::capi {

EncoderConfig from_c(const sone_encoder_config& from);
/// Null gives the defaults.
DecoderConfig from_c(const sone_decoder_config* from);
std::optional<int> reservoir_cap_from_c(int max_reservoir_bits);

}  // namespace sone::capi
