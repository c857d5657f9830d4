// Writes AAC to MP4: the audio and then its index, or in fragments if the output cannot be overwritten.
#pragma once

#include <memory>

#include "codec/container/muxer.h"

namespace sone::container {

std::unique_ptr<Muxer> make_mp4_muxer(const EncoderConfig& config, const EncoderInfo& info, Output& output);

}  // namespace sone::container
