// Sums over the bands of a spectrum. Include it after <hwy/foreach_target.h>.
#if defined(SONE_DSP_RANGE_SUMS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONE_DSP_RANGE_SUMS_INL_H
#undef SONE_DSP_RANGE_SUMS_INL_H
#else
#define SONE_DSP_RANGE_SUMS_INL_H
#endif

#include <span>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::simd::HWY_NAMESPACE {

/// Lane i is the sum of the lanes of rows[i].
HWY_INLINE Floats sums_of_rows(const Floats* rows) {
  constexpr FloatTag d;
  const auto fold = [&](Floats a, Floats b)
                        HWY_ATTR { return hn::InterleaveLower(d, a, b) + hn::InterleaveUpper(d, a, b); };
  const auto fold_four = [&](const Floats* row) HWY_ATTR { return fold(fold(row[0], row[2]), fold(row[1], row[3])); };
  const Floats low = fold_four(rows);
  if constexpr (kLanes == 4) return low;
  const Floats high = fold_four(rows + kLanes - 4);
  return hn::ConcatLowerLower(d, high, low) + hn::ConcatUpperUpper(d, high, low);
}

/// For the range from edges[i] to edges[i + 1], sums[s][i] becomes the total that add(x, totals) builds in totals[s]
/// from its values, which come padded with zeros. Both `values` and `sums` are used in whole vectors, and so past their
/// ends.
template <int kSums, class Add>
HWY_INLINE void sum_ranges(const float* values, std::span<const int> edges, float* const (&sums)[kSums], Add add) {
  const int ranges = static_cast<int>(edges.size()) - 1;
  for (int first = 0; first < ranges; first += kLanes) {
    Floats rows[kSums][kLanes];
    for (int row = 0; row < kLanes; ++row) {
      Floats totals[kSums];
      for (Floats& total : totals) total = splat(0.0F);
      if (first + row < ranges) {
        const int end = edges[first + row + 1];
        int i = edges[first + row];
        for (; i + kLanes < end; i += kLanes) add(load(values + i), totals);
        add(load_first(values + i, end - i), totals);
      }
      for (int s = 0; s < kSums; ++s) rows[s][row] = totals[s];
    }
    for (int s = 0; s < kSums; ++s) store(sums_of_rows(rows[s]), sums[s] + first);
  }
}

}  // namespace sone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
