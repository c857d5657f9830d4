#include "decoder/frame/frame_decoder.h"

namespace sone {

FrameDecoder::~FrameDecoder() = default;

}  // namespace sone
