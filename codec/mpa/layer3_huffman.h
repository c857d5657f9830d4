// Huffmancodebits(): the quantised lines of one Layer III granule (ISO/IEC 11172-3, 2.4.1.7 and 2.4.3.4.6).
#pragma once

#include "codec/bits/bit_reader.h"
#include "codec/mpa/layer3_bands.h"

namespace sone::mpa {

/// Fills data.is and data.count1 from the bits up to position `end`.
Status read_huffman_code(BitReader reader, size_t end, const BandLayout& layout, const GranuleInfo& info,
                         GranuleData& data);
/// The values must fit the tables that `info` selects.
void write_huffman_code(const BandLayout& layout, const GranuleInfo& info, const GranuleData& data, BitWriter& writer);

}  // namespace sone::mpa
