#include "encoder/mpa/layer3/region_kernels.h"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer3/region_kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer3::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

/// The bits of the bands from `first` to before `end` in their best table, each escape taking its column's `linbits`.
HWY_INLINE float least_bits(const PairSums& sums, int first, int end, const ColumnValues& linbits) {
  alignas(32) static constexpr ColumnValues kNoTable = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1e9F};
  const ColumnValues& low = sums.below[first];
  const ColumnValues& high = sums.below[end];
  // Only a pair of zeros takes a single bit in table 1. If all pairs are zeros, table 0 codes them in no bits.
  if (2 * (high[0] - low[0]) == static_cast<float>(sums.edges[end] - sums.edges[first])) return 0;
  const Floats escapes = splat(high[kEscapeCountColumn] - low[kEscapeCountColumn]);
  Floats least = load(&high[0]) - load(&low[0]);
  for (int column = kLanes; column < kColumns; column += kLanes) {
    const Floats each = load(&linbits[column]);
    least =
        hn::Min(least, hn::MulAdd(each, escapes, load(&high[column]) - load(&low[column]) + load(&kNoTable[column])));
  }
  return hn::GetLane(hn::MinOfLanes(FloatTag(), least));
}

}  // namespace

int end_of_pairs_above(const Magnitudes& magnitudes, int end, int limit) {
  for (int i = (end - 1) & -kLanes; i >= 0; i -= kLanes) {
    uint8_t lanes[8] = {};
    hn::StoreMaskBits(IntTag(), load(&magnitudes[i]) > splat(limit), lanes);
    if (lanes[0] != 0) return (i + static_cast<int>(std::bit_width(lanes[0])) + 1) & -2;
  }
  return 0;
}

int largest_magnitude(const Magnitudes& magnitudes, int first, int end) {
  Ints most = splat(0);
  int i = first;
  for (; i + kLanes <= end; i += kLanes) most = hn::Max(most, load(&magnitudes[i]));
  most = hn::Max(most, hn::IfThenElseZero(hn::FirstN(IntTag(), end - i), load(&magnitudes[i])));
  return hn::GetLane(hn::MaxOfLanes(IntTag(), most));
}

void sum_pair_bits(const Magnitudes& magnitudes, const BandLayout& layout, int end, PairSums& sums) {
  static_assert(search::kPairBase == (1 << 4) + 1);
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
  sums.below[0] = {};
  sums.edges[0] = 0;
  int bands = 0;
  for (int pair = 0; 2 * pair < end; ++bands) {
    const int band_end = sums.edges[bands + 1] = std::min(layout.bands[bands].end(), end);
    for (; 2 * pair < band_end; ++pair) {
      for (int column = 0; column < kColumns; column += kLanes)
        totals[column / kLanes] += load(&lengths.halves[column / kHalfColumns][rows[pair]].bits[column % kHalfColumns]);
    }
    for (int column = 0; column < kColumns; column += kLanes)
      store(totals[column / kLanes], &sums.below[bands + 1][column]);
  }
  sums.bands = bands;
}

void price_regions(const Magnitudes& magnitudes, const PairSums& sums, RegionBits& bits) {
  const int bands = sums.bands;
  const auto& linbits = code_lengths().linbits_by_width;
  std::array<int, kMaxBands> widths{};  // of each band's largest escape
  for (int band = 0; band < bands; ++band) {
    if (sums.below[band + 1][kEscapeCountColumn] == sums.below[band][kEscapeCountColumn]) continue;
    const int largest = HWY_NAMESPACE::largest_magnitude(magnitudes, sums.edges[band], sums.edges[band + 1]);
    widths[band] = static_cast<int>(std::bit_width<unsigned>(largest - kEscape));
  }
  bits.region2[bands] = 0;
  for (int second = bands - 1, width2 = 0; second >= 2; --second) {
    width2 = std::max(width2, widths[second]);
    bits.region2[second] = least_bits(sums, second, bands, linbits[width2]);
  }
  for (int first = 1, width0 = 0; first <= std::min(kMostRegion0Bands, bands - 1); ++first) {
    width0 = std::max(width0, widths[first - 1]);
    bits.region0[first] = least_bits(sums, 0, first, linbits[width0]);
    for (int second = first + 1, width1 = 0; second <= std::min(first + kMostRegion1Bands, bands); ++second) {
      width1 = std::max(width1, widths[second - 1]);
      bits.region1[first][second - first] = least_bits(sums, first, second, linbits[width1]);
    }
  }
}

}  // namespace sone::mpa::layer3::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa::layer3 {

HWY_EXPORT(end_of_pairs_above);
HWY_EXPORT(largest_magnitude);
HWY_EXPORT(sum_pair_bits);
HWY_EXPORT(price_regions);

int end_of_pairs_above(const Magnitudes& magnitudes, int end, int limit) {
  return HWY_DYNAMIC_DISPATCH(end_of_pairs_above)(magnitudes, end, limit);
}

int largest_magnitude(const Magnitudes& magnitudes, int first, int end) {
  return HWY_DYNAMIC_DISPATCH(largest_magnitude)(magnitudes, first, end);
}

void sum_pair_bits(const Magnitudes& magnitudes, const BandLayout& layout, int end, PairSums& sums) {
  HWY_DYNAMIC_DISPATCH(sum_pair_bits)(magnitudes, layout, end, sums);
}

void price_regions(const Magnitudes& magnitudes, const PairSums& sums, RegionBits& bits) {
  HWY_DYNAMIC_DISPATCH(price_regions)(magnitudes, sums, bits);
}

}  // namespace sone::mpa::layer3
#endif
