// LATM in a LOAS AudioSyncStream (ISO/IEC 14496-3, 1.7), with one program of one layer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "codec/container/demuxer.h"
#include "codec/container/frame_sync.h"
#include "codec/container/muxer.h"

namespace sone::container {

inline constexpr uint8_t kLoasFirstByte = 0x56;

/// The size of the LOAS frame that these bytes begin, with its header, or 0.
size_t loas_frame_bytes(Bytes bytes);

/// What a frame holds besides a packet of this size, on average.
int latm_framing_bits(const aac::AudioSpecificConfig& stream, int packet_bytes);
int max_latm_packet_bytes(const aac::AudioSpecificConfig& stream);

std::unique_ptr<Demuxer> make_latm_demuxer(const FrameSync& sync);
std::unique_ptr<Muxer> make_latm_muxer(const aac::AudioSpecificConfig& stream, Output& output);

}  // namespace sone::container
