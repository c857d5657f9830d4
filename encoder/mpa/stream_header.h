// From an encoder's settings to the headers of its frames, for all three layers.
#pragma once

#include <cstdint>

#include "codec/fixed_list.h"
#include "codec/mpa/header.h"
#include "sone/encoder_config.h"

namespace sone::mpa {

/// The header that frames start from. Two channels are joint_stereo unless the settings say otherwise. At a constant
/// bitrate it has its bitrate_index, which is 0 in free format; otherwise it has the highest usable one.
///
/// A combination of layer, sample rate, mode and bitrate that cannot be is explained, with the nearest that can.
Result<Header> stream_header(const EncoderConfig& config);

/// The same for a live stream that has had `old_header` so far. Free format cannot change its bitrate.
Result<Header> changed_stream_header(const Header& old_header, int old_bitrate_bps, const EncoderConfig& config);

using BitrateIndices = FixedList<int, 14>;

/// The values of bitrate_index, rising, that are legal with `header`, have room for its side information, and keep to
/// config.max_packet_bytes and config.mpa.min_bitrate_bps. Never none, for a header from stream_header().
BitrateIndices usable_bitrate_indices(const Header& header, const EncoderConfig& config);

/// The padding_bit that keeps a constant bitrate exact from the stream's start (ISO/IEC 11172-3, 2.4.2.3).
bool needs_padding(const Header& header, int bitrate_bps, int64_t frame_index);

}  // namespace sone::mpa
