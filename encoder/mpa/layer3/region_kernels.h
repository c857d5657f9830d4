// The vector work of regions.h. One pass sums every code's lengths up to each band's end, with a code in each lane. Any
// region's bits in all tables are then a difference of two such sums.
#pragma once

#include <array>

#include "encoder/mpa/layer3/code_lengths.h"
#include "encoder/mpa/layer3/regions.h"

namespace sone::mpa::layer3 {

/// What region0_count and region1_count can express.
inline constexpr int kMostRegion0Bands = 16;
inline constexpr int kMostRegion1Bands = 8;

/// The end of the last pair with a magnitude above `limit`, or 0. There must be none from line `end` on.
int end_of_pairs_above(const Magnitudes& magnitudes, int end, int limit);

/// Of the lines from `first` to before `end`; 0 if there are none.
int largest_magnitude(const Magnitudes& magnitudes, int first, int end);

/// The bands of big_values, the last of which may be cut short.
struct PairSums {
  int bands;
  std::array<int, kMaxBands + 1> edges;
  /// For each edge, the sums of the columns of CodeLengths::halves over the pairs below it.
  alignas(32) std::array<std::array<float, kColumns>, kMaxBands + 1> below;
};

/// For the lines before `end`.
void sum_pair_bits(const Magnitudes& magnitudes, const BandLayout& layout, int end, PairSums& sums);

/// The bits, in its best table, of each region that the syntax allows. No region but the last is empty.
struct RegionBits {
  std::array<float, kMostRegion0Bands + 1> region0;  ///< By the band at which region 1 starts,
  std::array<std::array<float, kMostRegion1Bands + 1>, kMostRegion0Bands + 1> region1;  ///< by that and its own bands,
  std::array<float, kMaxBands + 1> region2;                                             ///< and by its own first band.
};

void price_regions(const Magnitudes& magnitudes, const PairSums& sums, RegionBits& bits);

}  // namespace sone::mpa::layer3
