// Divides a granule's quantised lines into Huffman regions and gives each its best table (ISO/IEC 11172-3, 2.4.2.7).
#pragma once

#include <array>
#include <cstdint>

#include "codec/mpa/layer3_bands.h"
#include "encoder/mpa/layer3/code_lengths.h"
#include "encoder/search/band_cost.h"

namespace sone::mpa::layer3 {

/// In the bitstream's order, none above kMaxQuantised. The padding is 0.
using Magnitudes = std::array<int32_t, kGranuleLines + search::kLinePadding>;

struct HuffmanCode {
  int bits;
  int count1;
};

/// How region0_count and region1_count are set: to a third of the bands each, for the fewest bits, or not at all.
enum class RegionSplit { thirds, best, kept };

/// Sets big_values, table_select and count1table_select for the fewest bits. Reads block_type.
HuffmanCode choose_regions(const Magnitudes& magnitudes, const BandLayout& layout, RegionSplit split,
                           GranuleInfo& info);

/// A channel's Huffman codes as choose_regions() has left them. It follows changes of the magnitudes.
class RegionCodes {
 public:
  RegionCodes() = default;
  RegionCodes(const Magnitudes& magnitudes, const BandLayout& layout, const GranuleInfo& info, int count1);

  /// How many more bits a line takes with a magnitude next to its present one; kUncodable if it cannot have that.
  float more_bits(int line, int magnitude) const;

 private:
  const int32_t* magnitudes_ = nullptr;
  const GranuleInfo* info_ = nullptr;
  const CodeLengths* lengths_ = &code_lengths();
  std::array<int, 3> ends_{};
  int count1_ = 0;
};

/// Gives the magnitudes the signs of `lines`.
void apply_signs(const Magnitudes& magnitudes, const float* lines, GranuleData& data);

}  // namespace sone::mpa::layer3
