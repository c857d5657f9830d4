// Puts AAC packets into ADTS frames, with their checks.
#pragma once

#include <memory>

#include "codec/aac/config.h"
#include "encoder/transport/muxer.h"

namespace sone::transport {

std::unique_ptr<Muxer> make_adts_muxer(const EncoderConfig& config, const aac::AudioSpecificConfig& stream,
                                       Output& output);

}  // namespace sone::transport
