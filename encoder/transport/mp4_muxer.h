// Writes AAC to MP4: the audio and then its index; or in fragments, if those are asked for, or the stream is live, or
// the output cannot be overwritten.
#pragma once

#include <memory>

#include "codec/aac/config.h"
#include "encoder/transport/muxer.h"

namespace sone::transport {

Result<std::unique_ptr<Muxer>> make_mp4_muxer(const EncoderConfig& config, const EncoderInfo& info,
                                              const aac::AudioSpecificConfig& stream, Output& output);

}  // namespace sone::transport
