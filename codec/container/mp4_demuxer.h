// Reads AAC or MPEG audio from MP4, 3GP and QuickTime files, fragmented or not.
#pragma once

#include <cstdint>
#include <memory>

#include "codec/container/demuxer.h"
#include "codec/container/input.h"

namespace sone::container {

/// `track` is as in read_track(). An input that cannot seek is held in memory until the index has come.
std::unique_ptr<Demuxer> make_mp4_demuxer(Input& input, uint64_t offset, int track);

}  // namespace sone::container
