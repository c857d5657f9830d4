#pragma once

#include <memory>

#include "codec/aac/config.h"
#include "decoder/frame/frame_decoder.h"
#include "sone/decoder.h"

namespace sone::aac {

/// A decoder of the raw_data_blocks of a stream in any profile, with or without SBR and PS. It applies the downmix and
/// the dynamic range control that `options` asks for.
Result<std::unique_ptr<FrameDecoder>> make_decoder(const AudioSpecificConfig& stream, const DecoderConfig& options);

}  // namespace sone::aac
