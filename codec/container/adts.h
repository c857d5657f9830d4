// Audio Data Transport Stream (ISO/IEC 13818-7, 6.2 and 8.1.3).
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "codec/container/block_scanner.h"
#include "codec/container/demuxer.h"
#include "codec/container/frame_sync.h"

namespace sone::container {

inline constexpr int kAdtsHeaderBytes = 7;
inline constexpr int kMaxAdtsFrameBytes = 8191;
inline constexpr int kAdtsCrcBytes = 2;
inline constexpr int kMaxAdtsBlocks = 4;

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

aac::AudioSpecificConfig config_of(const AdtsHeader& header);

struct AdtsBlock {
  Bytes bytes;
  std::optional<BlockCrc> crc;
};
using AdtsBlocks = FixedList<AdtsBlock, kMaxAdtsBlocks>;

/// Adds the raw_data_blocks of a whole frame to `blocks`; after an error, those that came before it.
Status split_adts_frame(Bytes frame, const AdtsHeader& header, bool ignore_crc, BlockScanner& scanner,
                        AdtsBlocks& blocks);

/// The check of a header, which in a frame of one block goes on over that block.
Crc adts_crc_of(Bytes header);
/// All that a frame holds besides its raw_data_blocks.
int adts_overhead_bytes(int blocks, bool has_crc);
/// If the header cannot, a program_config_element at the start of each frame does.
bool adts_can_name_channels(const aac::AudioSpecificConfig& stream);

std::unique_ptr<Demuxer> make_adts_demuxer(const FrameSync& sync, bool ignore_crc);

}  // namespace sone::container
