#include "decoder/mpa/requantise.h"

#include <algorithm>

#include "codec/dsp/quarter_power.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/mpa/requantise.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

template <typename Short>
HWY_INLINE Floats load_shorts(const Short* from) {
  return hn::ConvertTo(FloatTag(), hn::PromoteTo(IntTag(), hn::LoadU(hn::Rebind<Short, FloatTag>(), from)));
}

/// sign(x) |x|^(4/3), to about 2e-7 of itself. Dividing the bits of |x| by -3 gives r, within 3.5% of |x|^(-1/3). With
/// e = 1 - |x| r^3, the result is (x r)^2 (1 - e)^(-2/3), and the last factor is a short series.
HWY_INLINE Floats power_four_thirds(Floats x) {
  const Floats magnitude = hn::Abs(x);
  const Floats bits = hn::ConvertTo(FloatTag(), hn::BitCast(IntTag(), magnitude));
  const Floats root_bits = hn::MulAdd(bits, splat(-1.0F / 3), splat(static_cast<float>(0x54A21D00)));
  const Floats r = hn::BitCast(FloatTag(), hn::NearestInt(root_bits));
  const Floats root = magnitude * r;
  const Floats e = hn::NegMulAdd(root, r * r, splat(1.0F));
  const Floats square = e * e;
  const Floats low = hn::MulAdd(e, splat(5.0F / 9), splat(2.0F / 3));
  const Floats middle = hn::MulAdd(e, splat(110.0F / 243), splat(40.0F / 81));
  const Floats high = hn::MulAdd(e, splat(2618.0F / 6561), splat(308.0F / 729));
  const Floats series = hn::MulAdd(square, hn::MulAdd(square, high, middle), low);
  const Floats estimate = root * (x * r);
  return hn::MulAdd(estimate * e, series, estimate);
}

}  // namespace

/// Each subband's quantiser has `levels` levels, or 0, which span twice the scalefactor.
void scale_part(const uint16_t (*samples)[kSubbands], const Slot& levels, const Slot& scalefactors, Slot* slots) {
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    const Floats count = hn::Max(load(&levels[sb]), splat(1.0F));
    const Floats middle = (count - splat(1.0F)) * splat(0.5F);
    const Floats step = splat(2.0F) / count * load(&scalefactors[sb]);
    for (int s = 0; s < kPartSlots; ++s) store((load_shorts(&samples[s][sb]) - middle) * step, &slots[s][sb]);
  }
}

/// Stores whole vectors: what spills from one band into the next is then overwritten.
void scale_bands(const int16_t* is, std::span<const Band> bands, const float* gains, float* spectrum) {
  alignas(dsp::kVectorAlignment) float line_gains[kGranuleLines + kLanes];
  for (size_t b = 0; b < bands.size(); ++b) {
    for (int i = bands[b].start; i < bands[b].end(); i += kLanes) store(splat(gains[b]), line_gains + i);
  }
  const int end = bands.back().end();
  store(splat(0.0F), line_gains + end);
  // Above the last large value, a table in a register is enough.
  int small = (end + kLanes - 1) & -kLanes;
  const Floats small_powers = power_four_thirds(hn::Iota(FloatTag(), 0));
  for (; small > 0; small -= kLanes) {
    const int i = small - kLanes;
    const Ints value = hn::PromoteTo(IntTag(), hn::LoadU(hn::Rebind<int16_t, IntTag>(), is + i));
    if (!hn::AllTrue(IntTag(), hn::Abs(value) < splat(kLanes))) break;
    const Floats power = hn::TableLookupLanes(small_powers, hn::IndicesFromVec(FloatTag(), hn::Abs(value)));
    store(hn::CopySignToAbs(power, hn::BitCast(FloatTag(), value)) * load(line_gains + i), spectrum + i);
  }
  for (int i = 0; i < small; i += kLanes)
    store(power_four_thirds(load_shorts(is + i)) * load(line_gains + i), spectrum + i);
}

}  // namespace sone::mpa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa {

HWY_EXPORT(scale_part);
HWY_EXPORT(scale_bands);

void requantise(const Layer12Frame& frame, int ch, Slot* slots) {
  const SubbandLayout layout(frame.header);
  Slot levels{};
  for (int sb = 0; sb < layout.sblimit; ++sb)
    levels[sb] = static_cast<float>(layout.quantiser(sb, frame.allocation[ch][sb]).steps);
  for (int part = 0, s = 0; part < layout.parts; ++part, s += kPartSlots) {
    Slot scalefactors;
    std::ranges::transform(frame.scalefactor[ch][part], scalefactors.begin(), scalefactor_value);
    HWY_DYNAMIC_DISPATCH(scale_part)(frame.sample[ch] + s, levels, scalefactors, slots + s);
  }
}

int requantise(const BandLayout& layout, const GranuleInfo& info, const GranuleData& data, float* spectrum) {
  const int coded_lines = 2 * info.big_values + 4 * data.count1;
  float gains[kMaxBands];
  size_t count = 0;
  for (const Band& band : layout.all()) {
    const bool starts_frequency = band.window == 0 || band.window == Band::kLong;
    if (count > 0 && band.start >= coded_lines && starts_frequency) break;
    gains[count] = dsp::quarter_power_of_two(band_exponent(info, band, data.scalefac[count]));
    ++count;
  }
  const int end = layout.bands[count - 1].end();
  HWY_DYNAMIC_DISPATCH(scale_bands)(data.is.data(), layout.all().first(count), gains, spectrum);
  std::fill(spectrum + end, spectrum + kGranuleLines, 0.0F);
  return info.is_short() ? end : std::min(end, coded_lines);
}

}  // namespace sone::mpa
#endif
