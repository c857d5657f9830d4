// The extension_payloads that end an AAC-LD or AAC-ELD frame (ISO/IEC 14496-3, 4.4.2.3 and 4.4.2.7). They stand bare,
// without a fill element around them, and go on until less than a byte of the frame is left.
#pragma once

#include <span>

#include "codec/aac/frame.h"
#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"

namespace sone::aac {

/// Appends dynamic range data to the block as FillElements, and ancillary data as DataElements. It stops at padding,
/// and at anything that it does not know or that is cut short.
void read_low_delay_extensions(BitReader& reader, RawDataBlock& block);

void write_low_delay_data(BitWriter& writer, std::span<const uint8_t> bytes);

/// Lengthens the frame by `bytes`, and ends it on a whole byte.
void write_low_delay_end(BitWriter& writer, int bytes);

/// The count of bytes in an extension, here and in AAC-ELD's configuration: 4 bits, with escapes to 8 and 16 more.
size_t read_long_count(BitReader& reader);

}  // namespace sone::aac
