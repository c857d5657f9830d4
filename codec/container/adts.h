// Audio Data Transport Stream (ISO/IEC 13818-7, 6.2 and 8.1.3).
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "codec/container/demuxer.h"
#include "codec/container/frame_sync.h"
#include "codec/container/muxer.h"

namespace sone::container {

inline constexpr int kAdtsHeaderBytes = 7;
inline constexpr int kMaxAdtsFrameBytes = 8191;

/// adts_fixed_header and adts_variable_header, without the bits about copyright.
struct AdtsHeader {
  static constexpr int kVariableRate = 0x7FF;

  bool is_mpeg2 = false;  ///< ID
  bool has_crc = false;   ///< The inverse of protection_absent.
  int profile = 0;
  int sampling_frequency_index = 0;
  int channel_configuration = 0;
  int frame_length = 0;  ///< In bytes, with the header.
  int buffer_fullness = kVariableRate;
  int raw_data_blocks = 1;

  /// What the decoder's configuration depends on.
  uint32_t fixed_bits() const { return (profile * 16 + sampling_frequency_index) * 8 + channel_configuration; }
  bool operator==(const AdtsHeader&) const = default;
};

/// Nothing if the bytes are too few, lack the sync word, or hold a reserved rate or an impossible length.
std::optional<AdtsHeader> parse_adts_header(Bytes bytes);
void write_adts_header(BitWriter& writer, const AdtsHeader& header);

/// All that a frame holds besides the encoder's packets.
int adts_framing_bytes(const aac::AudioSpecificConfig& stream, int blocks, bool has_crc);

std::unique_ptr<Demuxer> make_adts_demuxer(const FrameSync& sync, bool ignore_crc);
std::unique_ptr<Muxer> make_adts_muxer(const EncoderConfig& config, const aac::AudioSpecificConfig& stream,
                                       Output& output);

}  // namespace sone::container
