// One pass sums every code's lengths up to each band's end, a code to a vector lane. Any region's bits in all tables
// are then a difference of two such sums.
#include "encoder/mpa/layer3/regions.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "codec/mpa/tables.h"
#include "encoder/mpa/layer3/code_lengths.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer3/regions.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer3::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

constexpr int kMostRegion0Bands = 16;
constexpr int kMostRegion1Bands = 8;

using ColumnValues = std::array<float, kColumns>;

HWY_INLINE uint32_t lanes_above(const int32_t* magnitudes, int limit) {
  uint8_t lanes[8] = {};
  hn::StoreMaskBits(IntTag(), load(magnitudes) > splat(limit), lanes);
  return lanes[0];
}

/// The end of the last pair below line `end` with a magnitude above `limit`; there is none from `end` on.
HWY_INLINE int end_of_pairs_above(const Magnitudes& magnitudes, int end, int limit) {
  for (int i = (end - 1) & -kLanes; i >= 0; i -= kLanes) {
    if (const uint32_t lanes = lanes_above(&magnitudes[i], limit))
      return (i + static_cast<int>(std::bit_width(lanes)) + 1) & -2;
  }
  return 0;
}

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

class PairCounter {
 public:
  PairCounter(const Magnitudes& magnitudes, const BandLayout& layout, int end) : magnitudes_(magnitudes) {
    alignas(32) std::array<int32_t, kGranuleLines / 2 + kLanes> rows;
    for (int i = 0; i < end; i += 2 * kLanes) {
      const Ints first = hn::Min(load(&magnitudes[i]), splat(search::kPairBase - 1));
      const Ints second = hn::Min(load(&magnitudes[i + kLanes]), splat(search::kPairBase - 1));
      const Ints x = hn::ConcatEven(IntTag(), second, first);
      store(hn::ShiftLeft<4>(x) + x + hn::ConcatOdd(IntTag(), second, first), &rows[i / 2]);
    }
    const CodeLengths& lengths = code_lengths();
    Floats totals[kColumns / kLanes];
    for (Floats& total : totals) total = splat(0.0F);
    sums_[0] = {};
    edges_[0] = 0;
    for (int pair = 0; 2 * pair < end; ++bands_) {
      edges_[bands_ + 1] = std::min(layout.bands[bands_].end(), end);
      for (; 2 * pair < edges_[bands_ + 1]; ++pair) {
        for (int column = 0; column < kColumns; column += kLanes)
          totals[column / kLanes] +=
              load(&lengths.halves[column / kHalfColumns][rows[pair]].bits[column % kHalfColumns]);
      }
      for (int column = 0; column < kColumns; column += kLanes)
        store(totals[column / kLanes], &sums_[bands_ + 1][column]);
    }
  }

  /// The bands that big_values reaches into.
  int bands() const { return bands_; }
  /// The first band that starts at or above a line.
  int band_at(int line) const {
    return static_cast<int>(std::lower_bound(edges_.begin(), edges_.begin() + bands_, line) - edges_.begin());
  }

  /// The bits of the bands from `first` to before `end` in their best table, which it sets.
  int choose_table(int first, int end, int& table_select) const {
    const int largest = largest_between(edges_[first], edges_[end]);
    table_select = 0;
    if (largest == 0) return 0;
    const auto sum = [&](int column) { return static_cast<int>(sums_[end][column] - sums_[first][column]); };
    int least = std::numeric_limits<int>::max();
    for (int column = largest > kEscape ? kFirstEscapeColumn : 0; column < kEscapeCountColumn; ++column) {
      const int select = column < kFirstEscapeColumn ? kColumnTables[column] : table_for(column, largest);
      const int bits = sum(column) + sum(kEscapeCountColumn) * kPairTables[select].linbits;
      table_select = bits < least ? select : table_select;
      least = std::min(bits, least);
    }
    return least;
  }

  /// The bands at which regions 1 and 2 start, out of all that the syntax allows.
  std::array<int, 2> best_boundaries() const {
    std::array<float, kMaxBands + 1> linbits{};  // that each band needs
    if (sums_[bands_][kEscapeCountColumn] > 0) {
      for (int band = 0; band < bands_; ++band)
        linbits[band] = static_cast<float>(
            std::bit_width<unsigned>(std::max(largest_between(edges_[band], edges_[band + 1]) - kEscape, 1)));
    }
    std::array<float, kMaxBands + 1> region2{};
    float most_linbits = 0;
    for (int second = bands_ - 1; second >= 2; --second)
      region2[second] = least_bits(second, bands_, most_linbits = std::max(most_linbits, linbits[second]));

    std::array<int, 2> best = {1, 2};
    float least = std::numeric_limits<float>::max();
    float linbits0 = 0;
    for (int first = 1; first <= std::min(kMostRegion0Bands, bands_ - 1); ++first) {
      const float region0 = least_bits(0, first, linbits0 = std::max(linbits0, linbits[first - 1]));
      float linbits1 = 0;
      for (int second = first + 1; second <= std::min(first + kMostRegion1Bands, bands_); ++second) {
        const float bits =
            region0 + least_bits(first, second, linbits1 = std::max(linbits1, linbits[second - 1])) + region2[second];
        if (bits < least) best = {first, second};
        least = std::min(bits, least);
      }
    }
    return best;
  }

 private:
  int largest_between(int first, int end) const {
    Ints most = splat(0);
    for (int i = first; i < end; i += kLanes)
      most = hn::Max(most, hn::IfThenElseZero(hn::FirstN(IntTag(), end - i), load(&magnitudes_[i])));
    return hn::GetLane(hn::MaxOfLanes(IntTag(), most));
  }

  HWY_INLINE float least_bits(int first, int end, float linbits) const {
    // The fewest linbits that each column's tables have, and whether it has any.
    alignas(32) static constexpr ColumnValues kLeastLinbits = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 4, 0};
    alignas(32) static constexpr ColumnValues kHasLinbits = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 0};
    alignas(32) static constexpr ColumnValues kNoTable = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1e9F};
    // Only a pair of zeros takes a single bit in table 1; and if all are, table 0 takes none.
    if (2 * (sums_[end][0] - sums_[first][0]) == static_cast<float>(edges_[end] - edges_[first])) return 0;
    const Floats escapes = splat(sums_[end][kEscapeCountColumn] - sums_[first][kEscapeCountColumn]);
    Floats least = load(&sums_[end][0]) - load(&sums_[first][0]);
    for (int column = kLanes; column < kColumns; column += kLanes) {
      const Floats each = hn::Max(splat(linbits) * load(&kHasLinbits[column]), load(&kLeastLinbits[column]));
      least = hn::Min(
          least,
          hn::MulAdd(each, escapes, load(&sums_[end][column]) - load(&sums_[first][column]) + load(&kNoTable[column])));
    }
    return hn::GetLane(hn::MinOfLanes(FloatTag(), least));
  }

  const Magnitudes& magnitudes_;
  int bands_ = 0;
  std::array<int, kMaxBands + 1> edges_;
  alignas(32) std::array<ColumnValues, kMaxBands + 1> sums_;
};

}  // namespace

HuffmanCode choose_regions(const Magnitudes& magnitudes, const BandLayout& layout, bool search_regions,
                           GranuleInfo& info) {
  const int end = end_of_pairs_above(magnitudes, kGranuleLines, 0);
  int big_end = end_of_pairs_above(magnitudes, end, 1);
  if (end == kGranuleLines) big_end += (end - big_end) % 4;  // no quadruple may run past the last line
  info.big_values = big_end / 2;
  const int count1 = (end - big_end + 3) / 4;
  int bits = count_quads(&magnitudes[big_end], count1, info);

  const PairCounter counter(magnitudes, layout, big_end);
  if (info.block_type == BlockType::normal) {
    const int third = std::max(1, (counter.bands() + 1) / 3);
    const auto [first, second] = search_regions ? counter.best_boundaries() : std::array{third, 2 * third};
    info.region0_count = first - 1;
    info.region1_count = second - first - 1;
  }
  const std::array<int, 3> ends = region_ends(layout, info);
  for (int region = 0, first = 0; region < 3; ++region) {
    const int next = counter.band_at(ends[region]);
    bits += counter.choose_table(first, next, info.table_select[region]);
    first = next;
  }
  return {bits, count1};
}

void apply_signs(const Magnitudes& magnitudes, const float* lines, GranuleData& data) {
  const hn::Rebind<int16_t, IntTag> narrow;
  for (int i = 0; i < kGranuleLines; i += kLanes) {
    const Ints sign = hn::ShiftRight<31>(hn::BitCast(IntTag(), load(lines + i)));
    hn::StoreU(hn::DemoteTo(narrow, hn::Xor(load(&magnitudes[i]), sign) - sign), narrow, &data.is[i]);
  }
}

}  // namespace sone::mpa::layer3::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa::layer3 {

HWY_EXPORT(choose_regions);
HWY_EXPORT(apply_signs);

HuffmanCode choose_regions(const Magnitudes& magnitudes, const BandLayout& layout, bool search_regions,
                           GranuleInfo& info) {
  return HWY_DYNAMIC_DISPATCH(choose_regions)(magnitudes, layout, search_regions, info);
}

void apply_signs(const Magnitudes& magnitudes, const float* lines, GranuleData& data) {
  HWY_DYNAMIC_DISPATCH(apply_signs)(magnitudes, lines, data);
}

}  // namespace sone::mpa::layer3
#endif
