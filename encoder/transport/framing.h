// What a container adds to AAC packets and allows them, which the rate control has to know. Nothing here allocates.
#pragma once

#include <optional>

#include "codec/aac/config.h"
#include "sone/encoder.h"

namespace sone::transport {

/// What the container's frame headers add to each packet on average, which the stream's bitrate has to include.
int framing_bits_per_packet(const EncoderConfig& config, const aac::AudioSpecificConfig& stream);
/// The largest raw_data_block that the decoder's buffer, the container's length field and the config's cap allow.
int max_block_bytes(const EncoderConfig& config, const aac::AudioSpecificConfig& stream);
/// The smallest EncoderConfig::max_packet_bytes that has room for a block of this size.
int packet_bytes_for_block(const EncoderConfig& config, const aac::AudioSpecificConfig& stream, int block_bytes);

/// Whether an Encoder's packets are AudioMuxElements, with or without LOAS.
bool has_latm_packets(const EncoderConfig& config);
/// Every so many AudioMuxElements, one has the StreamMuxConfig. Nothing if that is out of band.
std::optional<int> latm_config_period(const EncoderConfig& config);
/// The most that an AudioMuxElement holds besides a block of this size.
int most_latm_framing_bytes(const EncoderConfig& config, const aac::AudioSpecificConfig& stream, int block_bytes);

/// Every so many frames of HE-AAC, one has the headers of SBR and PS. A decoder that joins the stream, or seeks in it,
/// has no high band until then.
int sbr_header_period(const EncoderConfig& config);
/// FFmpeg recognises MPEG audio only by two frames in a row, and LOAS by three. So a file has at least that many.
int least_frames(const EncoderConfig& config);

/// The reservoir's level as ADTS and LATM state it, in 32-bit words for each channel. `variable_rate` is the field's
/// highest value, which says that there is no reservoir to speak of.
int buffer_fullness(const Packet& packet, int considered_channels, int variable_rate);

}  // namespace sone::transport
