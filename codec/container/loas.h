// The LOAS AudioSyncStream (ISO/IEC 14496-3, 1.7.2): a sync word and a length before each of LATM's elements.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "codec/container/demuxer.h"
#include "codec/container/frame_sync.h"

namespace sone::container {

inline constexpr uint8_t kLoasFirstByte = 0x56;
inline constexpr int kLoasHeaderBytes = 3;
inline constexpr int kMaxLoasElementBytes = 8191;

/// The size of the LOAS frame that these bytes begin, with its header, or 0.
size_t loas_frame_bytes(Bytes bytes);
std::array<uint8_t, kLoasHeaderBytes> loas_header(size_t element_bytes);

std::unique_ptr<Demuxer> make_loas_demuxer(const FrameSync& sync);

}  // namespace sone::container
