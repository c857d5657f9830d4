#pragma once

#include <memory>

#include "decoder/frame/frame_decoder.h"

namespace sone::mpa {

/// Decodes Layers I, II and III. Each CodedFrame must be exactly one frame, since free format's size is that of the
/// bytes. A Layer III frame whose reservoir was never seen, as after a seek, decodes to silence without an error.
std::unique_ptr<FrameDecoder> make_decoder(const DecoderConfig& config);

}  // namespace sone::mpa
