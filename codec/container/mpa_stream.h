// MPEG audio frames back to back, which in Layer III an info frame may precede.
#pragma once

#include <memory>
#include <optional>

#include "codec/container/demuxer.h"
#include "codec/container/frame_sync.h"
#include "codec/container/itunes_gapless.h"

namespace sone::container {

/// `itunes` is what an ID3v2 tag said. It counts unless an info frame gives the delay.
std::unique_ptr<Demuxer> make_mpa_demuxer(const FrameSync& sync, const std::optional<ItunesGapless>& itunes);

}  // namespace sone::container
