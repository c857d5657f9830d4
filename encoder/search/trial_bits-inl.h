// Counts the Huffman bits of all trials of a band at once. Include it after <hwy/foreach_target.h>.
#if defined(SONE_SEARCH_TRIAL_BITS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONE_SEARCH_TRIAL_BITS_INL_H
#undef SONE_SEARCH_TRIAL_BITS_INL_H
#else
#define SONE_SEARCH_TRIAL_BITS_INL_H
#endif

#include "codec/dsp/simd-inl.h"
#include "encoder/search/step_trials.h"

HWY_BEFORE_NAMESPACE();
namespace sone::search::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// bits[c][t] becomes the bits of trial t's first `count` lines in codebook c, for the first kCodebooks codebooks of
/// `rows`. kDimension is 2 for pairs and 4 for quadruples.
template <int kDimension, int kCodebooks>
HWY_INLINE void count_bits(const TrialMagnitudes& magnitudes, int count, const LengthRow* rows, TrialValues* bits) {
  constexpr int kBase = kDimension == 2 ? kPairBase : kQuadBase;
  constexpr int kRowShift = 5;
  static_assert(sizeof(LengthRow) == 1 << kRowShift);
  const int tuples = count / kDimension;
  alignas(32) uint32_t offsets[kMaxLines / kDimension][kLanes];
  for (int lane = 0; lane < kTrials; lane += kLanes) {
    for (int tuple = 0; tuple < tuples; ++tuple) {
      Ints index = splat(0);
      for (int i = 0; i < kDimension; ++i) {
        const Ints shifted = kDimension == 2 ? hn::ShiftLeft<4>(index) + index : hn::ShiftLeft<2>(index);
        index = shifted + hn::Min(load(&magnitudes[tuple * kDimension + i][lane]), splat(kBase - 1));
      }
      store(hn::ShiftLeft<kRowShift>(index), reinterpret_cast<int32_t*>(offsets[tuple]));
    }
    for (int codebook = 0; codebook < kCodebooks; codebook += kLanes) {
      const auto* table = reinterpret_cast<const char*>(&rows->bits[codebook]);
      Floats totals[kLanes];
      for (Floats& total : totals) total = splat(0.0F);
      for (int tuple = 0; tuple < tuples; ++tuple) {
        const volatile uint32_t* row = offsets[tuple];  // plain loads are faster than extracting lanes
        for (int trial = 0; trial < kLanes; ++trial)
          totals[trial] = totals[trial] + load(reinterpret_cast<const float*>(table + row[trial]));
      }
      transpose(FloatTag(), totals);
      for (int i = 0; i < kLanes && codebook + i < kCodebooks; ++i) store(totals[i], &bits[codebook + i][lane]);
    }
  }
}

}  // namespace sone::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
