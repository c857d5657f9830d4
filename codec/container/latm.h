// LATM's AudioMuxElement and StreamMuxConfig (ISO/IEC 14496-3, 1.7.3), with one program of one layer.
//
// An element is the flag useSameStreamMux and, unless that is set, a StreamMuxConfig; then the payload of each
// subframe. If the configuration travels out of band, the element has only the payloads.
#pragma once

#include <cstddef>

#include "codec/aac/config.h"
#include "codec/container/bytes.h"

namespace sone::container {

/// The latmBufferFullness of a variable bitrate.
inline constexpr int kLatmVariableRate = 0xFF;

struct StreamMuxConfig {
  aac::AudioSpecificConfig audio;
  int sub_frames = 1;
};

/// One that is in band, after useSameStreamMux.
Result<StreamMuxConfig> read_stream_mux_config(BitReader& reader);
/// One that came out of band. It may end after its AudioSpecificConfig, as those of some RTP senders do.
Result<StreamMuxConfig> read_stream_mux_config(Bytes bytes);
/// With one subframe. Its version is 0 unless the signalling needs 1, or that is asked for.
void write_stream_mux_config(BitWriter& writer, const aac::AudioSpecificConfig& audio, int buffer_fullness,
                             bool wants_version_1 = false);
int stream_mux_config_bits(const aac::AudioSpecificConfig& audio, bool wants_version_1);

/// PayloadLengthInfo and PayloadMux. Replaces `block` by the raw_data_block, which need not start on a whole byte.
Status read_latm_payload(BitReader& reader, BitWriter& block);
void write_latm_payload(BitWriter& writer, Bytes block);
/// The size of PayloadLengthInfo.
int latm_length_bytes(int block_bytes);

}  // namespace sone::container
