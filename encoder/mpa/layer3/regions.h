// Divides a granule's quantised lines into Huffman regions and gives each its best table (ISO/IEC 11172-3, 2.4.2.7).
#pragma once

#include <array>
#include <cstdint>

#include "codec/mpa/layer3_bands.h"
#include "encoder/search/band_cost.h"

namespace sone::mpa::layer3 {

/// In the bitstream's order, none above kMaxQuantized. The padding is 0.
using Magnitudes = std::array<int32_t, kGranuleLines + search::kLinePadding>;

struct HuffmanCode {
  int bits;
  int count1;
};

/// Sets big_values, table_select and count1table_select for the fewest bits. With `search_regions` it also sets
/// region0_count and region1_count so, and otherwise to a third of the bands each. Reads block_type.
HuffmanCode choose_regions(const Magnitudes& magnitudes, const BandLayout& layout, bool search_regions,
                           GranuleInfo& info);

/// Gives the magnitudes the signs of `lines`.
void apply_signs(const Magnitudes& magnitudes, const float* lines, GranuleData& data);

}  // namespace sone::mpa::layer3
