#include "encoder/aac/section_kernels.h"

#include "encoder/aac/code_lengths.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/aac/section_kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::aac::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

/// For each pair and each quadruple of lines, its row in CodeLengths.
struct TupleRows {
  static constexpr int kLines = search::kMaxLines + ChannelCoding::kPadding;
  alignas(32) int32_t pairs[kLines / 2];
  alignas(32) int32_t quads[kLines / 4];
};

/// Each two adjacent values of the two vectors as the digits of one number.
HWY_INLINE Ints joined(Ints low, Ints high, int base) {
  return hn::ConcatEven(IntTag(), high, low) * splat(base) + hn::ConcatOdd(IntTag(), high, low);
}

void find_rows(const int32_t* magnitudes, int count, TupleRows& rows) {
  for (int i = 0; i < count; i += 4 * kLanes) {
    Ints halves[2];
    for (int half = 0; half < 2; ++half) {
      const int first = i + 2 * half * kLanes;
      const auto pair_in = [&](int base) HWY_ATTR {
        return joined(hn::Min(load(magnitudes + first), splat(base - 1)),
                      hn::Min(load(magnitudes + first + kLanes), splat(base - 1)), base);
      };
      store(pair_in(search::kPairBase), rows.pairs + first / 2);
      halves[half] = pair_in(search::kQuadBase);
    }
    store(joined(halves[0], halves[1], search::kQuadBase * search::kQuadBase), rows.quads + i / 4);
  }
}

}  // namespace

void count_band_bits(const BandLayout& layout, const ChannelCoding& coding, SectionCosts* bits) {
  const hn::FixedTag<float, 4> four;
  const CodeLengths& lengths = code_lengths();
  const int bands = layout.count();
  TupleRows rows;
  find_rows(coding.magnitudes.data(), layout.edges[bands], rows);
  for (int band = 0; band < bands; ++band) {
    if (coding.bands[band].codebook > kEscapeCodebook) continue;
    auto low_pairs = hn::Zero(four);
    auto high_pairs = hn::Zero(four);
    auto quads = hn::Zero(four);
    for (int quad = layout.edges[band] >> 2; quad < layout.edges[band + 1] >> 2; ++quad) {
      const float* first = lengths.pairs[rows.pairs[2 * quad]].bits.data();
      const float* second = lengths.pairs[rows.pairs[2 * quad + 1]].bits.data();
      low_pairs += hn::Load(four, first) + hn::Load(four, second);
      high_pairs += hn::Load(four, first + 4) + hn::Load(four, second + 4);
      quads += hn::Load(four, lengths.quads[rows.quads[quad]].bits.data());
    }
    hn::StoreU(low_pairs, four, &bits[band][0]);
    hn::StoreU(high_pairs, four, &bits[band][4]);
    hn::StoreU(quads, four, &bits[band][8]);
  }
}

}  // namespace sone::aac::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::aac {

HWY_EXPORT(count_band_bits);

void count_band_bits(const BandLayout& layout, const ChannelCoding& coding, SectionCosts* bits) {
  HWY_DYNAMIC_DISPATCH(count_band_bits)(layout, coding, bits);
}

}  // namespace sone::aac
#endif
