// Reads and writes raw_data_blocks (ISO/IEC 13818-7, 6.3).
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/aac/frame.h"
#include "codec/aac/layout.h"
#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"
#include "codec/bits/crc.h"
#include "sone/result.h"

namespace sone::aac {

/// Replaces `block`, and leaves the reader after the block's byte_alignment, which counts from its first bit.
/// If `crc` is given, the parts of the block that ADTS protects are added to it (ISO/IEC 13818-7, 8.1.1.1).
Status read_raw_data_block(BitReader& reader, const StreamParameters& parameters, RawDataBlock& block,
                           Crc* crc = nullptr);

/// The start of an AAC-LD or AAC-ELD frame: the layout's elements, in its order (ISO/IEC 14496-3, 4.4.2.3 and 4.4.2.9).
/// Any SBR payloads follow, and then what low_delay_extensions.h describes. It replaces `block`.
Status read_low_delay_elements(BitReader& reader, const StreamParameters& parameters, const Layout& layout,
                               RawDataBlock& block);

/// The block must be legal. ID_END and the byte_alignment are included.
void write_raw_data_block(BitWriter& writer, const StreamParameters& parameters, const RawDataBlock& block);

// A block can also be written piece by piece, if it starts on a whole byte of the writer.

/// With its id_syn_ele, which only the channel elements of the low-delay types lack.
void write_element(BitWriter& writer, const StreamParameters& parameters, const ChannelElement& element);
void write_element(BitWriter& writer, const StreamParameters& parameters, const CouplingElement& element);
void write_element(BitWriter& writer, const DataElement& element, size_t block_start = 0);
void write_element(BitWriter& writer, const ProgramConfig& element, size_t block_start = 0);
void write_element(BitWriter& writer, const FillElement& element);
/// Writes fill elements of at most `bits` bits, and at most 6 fewer.
void write_padding(BitWriter& writer, int bits);
/// ID_END and the byte_alignment.
void write_block_end(BitWriter& writer, size_t block_start = 0);

/// The size of a fill element, with its id_syn_ele.
constexpr int fill_element_bits(int payload_bytes) { return (payload_bytes < 15 ? 7 : 15) + 8 * payload_bytes; }

}  // namespace sone::aac
