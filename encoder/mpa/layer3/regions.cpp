#include "encoder/mpa/layer3/regions.h"

#include <algorithm>
#include <limits>

#include "codec/mpa/tables.h"
#include "encoder/mpa/layer3/region_kernels.h"
#include "encoder/search/rounding.h"

namespace sone::mpa::layer3 {
namespace {

/// Sets count1table_select and returns the bits.
int count_quads(const int32_t* magnitudes, int count1, GranuleInfo& info) {
  const auto& lengths = code_lengths().quads;
  std::array<int, 2> bits{};
  for (const int32_t* quad = magnitudes; quad < magnitudes + 4 * count1; quad += 4) {
    const int index = 8 * quad[0] + 4 * quad[1] + 2 * quad[2] + quad[3];
    bits[0] += lengths[0][index];
    bits[1] += lengths[1][index];
  }
  info.count1table_select = bits[1] < bits[0] ? 1 : 0;
  return bits[info.count1table_select];
}

/// The bands at which regions 1 and 2 start for the fewest bits, out of all that the syntax allows.
std::array<int, 2> best_boundaries(const Magnitudes& magnitudes, const PairSums& sums) {
  RegionBits bits;
  price_regions(magnitudes, sums, bits);
  std::array<int, 2> best = {1, 2};
  float least = std::numeric_limits<float>::max();
  for (int first = 1; first <= std::min(kMostRegion0Bands, sums.bands - 1); ++first) {
    for (int second = first + 1; second <= std::min(first + kMostRegion1Bands, sums.bands); ++second) {
      const float total = bits.region0[first] + bits.region1[first][second - first] + bits.region2[second];
      if (total >= least) continue;
      least = total;
      best = {first, second};
    }
  }
  return best;
}

/// The first band that starts at or above a line.
int band_at(const PairSums& sums, int line) {
  return static_cast<int>(std::lower_bound(sums.edges.begin(), sums.edges.begin() + sums.bands, line) -
                          sums.edges.begin());
}

/// Sets the best table for the bands from `first` to before `end`, and returns their bits in it.
int choose_table(const Magnitudes& magnitudes, const PairSums& sums, int first, int end, int& table_select) {
  const int largest = largest_magnitude(magnitudes, sums.edges[first], sums.edges[end]);
  table_select = 0;
  if (largest == 0) return 0;
  const auto sum = [&](int column) { return static_cast<int>(sums.below[end][column] - sums.below[first][column]); };
  int least = std::numeric_limits<int>::max();
  for (int column = largest > kEscape ? kFirstEscapeColumn : 0; column < kEscapeCountColumn; ++column) {
    const int select = column < kFirstEscapeColumn ? kColumnTables[column] : table_for(column, largest);
    const int bits = sum(column) + sum(kEscapeCountColumn) * kPairTables[select].linbits;
    table_select = bits < least ? select : table_select;
    least = std::min(bits, least);
  }
  return least;
}

}  // namespace

HuffmanCode choose_regions(const Magnitudes& magnitudes, const BandLayout& layout, RegionSplit split,
                           GranuleInfo& info) {
  const int end = end_of_pairs_above(magnitudes, kGranuleLines, 0);
  int big_end = end_of_pairs_above(magnitudes, end, 1);
  if (end == kGranuleLines) big_end += (end - big_end) % 4;  // no quadruple may run past the last line
  info.big_values = big_end / 2;
  const int count1 = (end - big_end + 3) / 4;
  int bits = count_quads(&magnitudes[big_end], count1, info);

  PairSums sums;
  sum_pair_bits(magnitudes, layout, big_end, sums);
  if (info.block_type == BlockType::normal && split != RegionSplit::kept) {
    const int third = std::max(1, (sums.bands + 1) / 3);
    const auto [first, second] =
        split == RegionSplit::best ? best_boundaries(magnitudes, sums) : std::array{third, 2 * third};
    info.region0_count = first - 1;
    info.region1_count = second - first - 1;
  }
  const std::array<int, 3> ends = region_ends(layout, info);
  for (int region = 0, first = 0; region < 3; ++region) {
    const int next = band_at(sums, ends[region]);
    bits += choose_table(magnitudes, sums, first, next, info.table_select[region]);
    first = next;
  }
  return {bits, count1};
}

RegionCodes::RegionCodes(const Magnitudes& magnitudes, const BandLayout& layout, const GranuleInfo& info, int count1)
    : magnitudes_(magnitudes.data()), info_(&info), ends_(region_ends(layout, info)), count1_(count1) {}

float RegionCodes::more_bits(int line, int magnitude) const {
  if (line < ends_[2]) {
    const int table = info_->table_select[(line >= ends_[0]) + (line >= ends_[1])];
    if (std::max(magnitude, magnitudes_[line]) >= kEscape) {
      const bool keeps_linbits =
          std::min(magnitude, magnitudes_[line]) >= kEscape && magnitude - kEscape < 1 << kPairTables[table].linbits;
      return keeps_linbits ? 0 : kUncodable;
    }
    const int column = lengths_->column_of_table[table];
    return column < 0
               ? kUncodable
               : search::more_tuple_bits<2>(magnitudes_, line, magnitude,
                                            lengths_->halves[column / kHalfColumns].data(), column % kHalfColumns);
  }
  if (magnitude > 1 || line >= ends_[2] + 4 * count1_) return kUncodable;
  const int place = (line - ends_[2]) & 3;
  const int32_t* quad = magnitudes_ + line - place;
  const int index = 8 * quad[0] + 4 * quad[1] + 2 * quad[2] + quad[3];
  const auto& lengths = lengths_->quads[info_->count1table_select];
  return static_cast<float>(lengths[index ^ (8 >> place)] - lengths[index]);
}

void apply_signs(const Magnitudes& magnitudes, const float* lines, GranuleData& data) {
  search::copy_signs(magnitudes.data(), lines, kGranuleLines, data.is.data());
}

}  // namespace sone::mpa::layer3
