#include "decoder/frame_decoder.h"

namespace sone {

FrameDecoder::~FrameDecoder() = default;

}  // namespace sone
