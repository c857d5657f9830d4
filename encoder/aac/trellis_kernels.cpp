#include "encoder/aac/trellis_kernels.h"

#include "codec/aac/frame.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/aac/trellis_kernels.cpp"
#include <hwy/foreach_target.h>

#include "encoder/search/trial_bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::aac::HWY_NAMESPACE {
namespace {

using namespace search::HWY_NAMESPACE;
using search::kTrials;
using search::TrialValues;

constexpr CodebookSet kQuadCodebooks = 0x01E;
constexpr CodebookSet kPairCodebooks = 0xFE0;
constexpr int kLargestInQuads = 2;
constexpr int kLargestWithoutEscape = 15;

/// An escape sequence for a magnitude from 2^n to below 2^(n + 1) takes 2n - 3 bits (ISO/IEC 13818-7, 9.3).
HWY_INLINE void add_escape_bits(const search::TrialMagnitudes& magnitudes, int lines, TrialValues& bits) {
  for (int lane = 0; lane < kTrials; lane += kLanes) {
    Ints total = splat(0);
    for (int i = 0; i < lines; ++i) {
      const Ints magnitude = load(&magnitudes[i][lane]);
      const Ints exponent =
          hn::ShiftRight<23>(hn::BitCast(IntTag(), hn::ConvertTo(FloatTag(), magnitude))) - splat(127);
      total = total + hn::IfThenElseZero(magnitude > splat(kLargestWithoutEscape), exponent + exponent - splat(3));
    }
    store(load(&bits[lane]) + hn::ConvertTo(FloatTag(), total), &bits[lane]);
  }
}

/// The least cost of arriving in a vector of trials, from any trial of the band before.
HWY_INLINE Floats arrive(const TrialValues& before, const float* delta_bits) {
  Floats even = splat(before[0]) + load(delta_bits);
  Floats odd = splat(before[1]) + load(delta_bits - 1);
  for (int from = 2; from < kTrials; from += 2) {
    even = hn::Min(even, splat(before[from]) + load(delta_bits - from));
    odd = hn::Min(odd, splat(before[from + 1]) + load(delta_bits - from - 1));
  }
  return hn::Min(even, odd);
}

HWY_INLINE Floats least_of(const TrialValues& values) {
  static_assert(kTrials <= 2 * kLanes);
  return hn::MinOfLanes(FloatTag(), hn::Min(load(values.data()), load(&values[kTrials - kLanes])));
}

HWY_INLINE void advance(const CodeLengths& lengths, const TrellisColumn* before, Floats section,
                        TrellisColumn& column) {
  const CodebookSet continuing = before == nullptr || column.starts_group ? 0 : before->live;
  const Floats base = before != nullptr ? least_of(before->least) : splat(0.0F);
  CodebookSet live = 0;
  for (int lane = 0; lane < kTrials; lane += kLanes) {
    const float* delta_bits = before != nullptr ? transition_bits(lengths, *before, column) + lane : nullptr;
    const Floats new_section = before != nullptr ? arrive(before->least, delta_bits) + section : section;
    Floats least = splat(search::LengthRow::kImpossible);
    for_each_codebook(column.possible, [&](int codebook) HWY_ATTR {
      const Floats arrival = (continuing >> codebook & 1) != 0
                                 ? hn::Min(new_section, arrive(before->costs[codebook], delta_bits))
                                 : new_section;
      const Floats cost = arrival - base + load(&column.costs[codebook][lane]);
      store(cost, &column.costs[codebook][lane]);
      least = hn::Min(least, cost);
    });
    store(least, &column.least[lane]);
    for_each_codebook(column.possible, [&](int codebook) HWY_ATTR {
      const bool is_live = !hn::AllFalse(FloatTag(), load(&column.costs[codebook][lane]) < least + section);
      live |= static_cast<CodebookSet>(is_live) << codebook;
    });
  }
  column.live = live;
}

}  // namespace

CodebookSet count_trial_bits(const search::TrialMagnitudes& magnitudes, int lines, const search::BandTrials& trials,
                             CodebookCosts& bits) {
  const CodeLengths& lengths = code_lengths();
  count_bits<2, 7>(magnitudes, lines, lengths.pairs.data(), &bits[kFirstPairCodebook]);
  if (trials.largest.front() > kLargestWithoutEscape) add_escape_bits(magnitudes, lines, bits[kEscapeCodebook]);
  if (trials.largest.back() > kLargestInQuads) return kPairCodebooks;
  count_bits<4, 4>(magnitudes, lines, lengths.quads.data(), &bits[kFirstQuadCodebook]);
  return kPairCodebooks | kQuadCodebooks;
}

void accumulate_paths(std::span<TrellisColumn> columns, float section_bits) {
  const CodeLengths& lengths = code_lengths();
  for (size_t band = 0; band < columns.size(); ++band)
    advance(lengths, band > 0 ? &columns[band - 1] : nullptr, splat(section_bits), columns[band]);
}

}  // namespace sone::aac::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::aac {

HWY_EXPORT(count_trial_bits);
HWY_EXPORT(accumulate_paths);

CodebookSet count_trial_bits(const search::TrialMagnitudes& magnitudes, int lines, const search::BandTrials& trials,
                             CodebookCosts& bits) {
  return HWY_DYNAMIC_DISPATCH(count_trial_bits)(magnitudes, lines, trials, bits);
}

void accumulate_paths(std::span<TrellisColumn> columns, float section_bits) {
  HWY_DYNAMIC_DISPATCH(accumulate_paths)(columns, section_bits);
}

}  // namespace sone::aac
#endif
