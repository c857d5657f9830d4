// How a Layer III granule divides into scalefactor bands and Huffman regions, and how its scalefactors are packed.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/mpa/layer3_frame.h"

namespace sone::mpa {

/// A scalefactor band of a long block, or of one short window.
struct Band {
  static constexpr int kLong = 3;

  int16_t start;  ///< In the bitstream's order of lines.
  int16_t width;
  uint8_t sfb;
  uint8_t window;  ///< 0 to 2, or kLong.

  int end() const { return start + width; }
};

/// The bands in the bitstream's order, which is also that of the lines: the long ones, then the short ones by frequency
/// and within that by window. The top band of each window has no scalefactor.
struct BandLayout {
  int count = 0;
  int long_count = 0;
  std::array<Band, kMaxBands> bands{};

  std::span<const Band> all() const { return std::span(bands).first(count); }
  std::span<const Band> short_bands() const { return all().subspan(long_count); }
  /// How many bands have a scalefactor.
  int scalefactor_count() const { return count - (count == long_count ? 1 : 3); }
};

/// Of `info`, these two read block_type and mixed_block_flag alone.
const BandLayout& band_layout(const Header& header, const GranuleInfo& info);
BlockShape block_shape(const Header& header, const GranuleInfo& info);

/// Between the bitstream's order of lines and the filterbank's, in place (ISO/IEC 11172-3, 2.4.3.4.8). Long blocks do
/// not change.
void to_filterbank_order(const BandLayout& layout, float* spectrum);
void to_bitstream_order(const BandLayout& layout, float* spectrum);

/// The lines at which the three regions of big_values end.
std::array<int, 3> region_ends(const BandLayout& layout, const GranuleInfo& info);

/// Scalefactors are sent in four runs of bands. In MPEG-1's long blocks, these are the scfsi_bands.
struct ScalefactorPartitions {
  std::array<int, 4> sizes;
  std::array<int, 4> slen;  ///< Bits for each scalefactor.
  bool implies_preflag;     ///< Only at low sample rates.
};

/// What scalefac_compress means for channel `ch` (2.4.2.7; ISO/IEC 13818-3, 2.4.3.2).
ScalefactorPartitions scalefactor_partitions(const Header& header, const GranuleInfo& info, int ch);

/// A band's lines are sign(is) |is|^(4/3) 2^(exponent / 4), with full scale at 1 (ISO/IEC 11172-3, 2.4.3.4.7.1).
int band_exponent(const GranuleInfo& info, const Band& band, int scalefac);

}  // namespace sone::mpa
