#include "encoder/search/quantiser.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/search/quantiser.cpp"
#include <hwy/foreach_target.h>

#include "encoder/search/cost-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::search::HWY_NAMESPACE {
namespace {

template <class Compand>
HWY_INLINE void quantise_bands(const float* values, std::span<const int> edges, const BandValues& gains,
                               float rounding_offset, int32_t* magnitudes, Compand compand) {
  for (size_t band = 0; band + 1 < edges.size(); ++band) {
    const int end = edges[band + 1];
    if (gains[band] == 0) {
      for (int i = edges[band]; i < end; i += kLanes) store(splat(0), magnitudes + i);
      continue;
    }
    const Floats gain = splat(gains[band]);
    for (int i = edges[band]; i < end; i += kLanes) {
      const Floats quantised = hn::Floor(hn::MulAdd(compand(load(values + i)), gain, splat(rounding_offset)));
      store(to_ints(hn::Min(quantised, splat(float{kMaxQuantised}))), magnitudes + i);
    }
  }
}

}  // namespace

void quantise_lines(const float* lines, std::span<const int> edges, const BandValues& gains, float rounding_offset,
                    int32_t* magnitudes) {
  quantise_bands(lines, edges, gains, rounding_offset, magnitudes,
                 [](Floats line) HWY_ATTR { return companded(hn::Abs(line)); });
}

void quantise_companded(const float* companded, std::span<const int> edges, const BandValues& gains,
                        float rounding_offset, int32_t* magnitudes) {
  quantise_bands(companded, edges, gains, rounding_offset, magnitudes, [](Floats value) HWY_ATTR { return value; });
}

uint64_t find_doubtful_lines(const float* companded, const int32_t* magnitudes, int count, float gain, float doubt,
                             float limit) {
  uint64_t doubtful = 0;
  for (int i = 0; i < count; i += kLanes) {
    const Floats exact = load(companded + i) * splat(gain);
    const Floats distance = hn::Abs(exact - hn::ConvertTo(FloatTag(), load(magnitudes + i)));
    uint8_t lanes[8] = {};
    hn::StoreMaskBits(FloatTag(), hn::And(distance > splat(doubt), exact < splat(limit)), lanes);
    doubtful |= uint64_t{lanes[0]} << i;
  }
  return count < kDoubtfulLinesAtOnce ? doubtful & ((uint64_t{1} << count) - 1) : doubtful;
}

void copy_signs(const int32_t* magnitudes, const float* lines, int count, int16_t* values) {
  const hn::Rebind<int16_t, IntTag> narrow;
  for (int i = 0; i < count; i += kLanes) {
    const Ints sign = hn::ShiftRight<31>(hn::BitCast(IntTag(), load(lines + i)));
    hn::StoreU(hn::DemoteTo(narrow, hn::Xor(load(magnitudes + i), sign) - sign), narrow, values + i);
  }
}

}  // namespace sone::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::search {

HWY_EXPORT(quantise_lines);
HWY_EXPORT(quantise_companded);
HWY_EXPORT(find_doubtful_lines);
HWY_EXPORT(copy_signs);

void quantise_lines(const float* lines, std::span<const int> edges, const BandValues& gains, float rounding_offset,
                    int32_t* magnitudes) {
  HWY_DYNAMIC_DISPATCH(quantise_lines)(lines, edges, gains, rounding_offset, magnitudes);
}

void quantise_companded(const float* companded, std::span<const int> edges, const BandValues& gains,
                        float rounding_offset, int32_t* magnitudes) {
  HWY_DYNAMIC_DISPATCH(quantise_companded)(companded, edges, gains, rounding_offset, magnitudes);
}

uint64_t find_doubtful_lines(const float* companded, const int32_t* magnitudes, int count, float gain, float doubt,
                             float limit) {
  return HWY_DYNAMIC_DISPATCH(find_doubtful_lines)(companded, magnitudes, count, gain, doubt, limit);
}

void copy_signs(const int32_t* magnitudes, const float* lines, int count, int16_t* values) {
  HWY_DYNAMIC_DISPATCH(copy_signs)(magnitudes, lines, count, values);
}

}  // namespace sone::search
#endif
