#pragma once

#include <vector>

#include "apps/libav/handles.h"
#include "sone/decoder.h"

namespace sone::app {

/// libavcodec's frames, of any sample format and channel order, as the program's PCM.
class Interleaver {
 public:
  /// For a frame of kMaxChannels at most. The samples last until the next call.
  PcmBlock convert(const AVFrame& frame);

 private:
  std::vector<float> pcm_;
};

}  // namespace sone::app
