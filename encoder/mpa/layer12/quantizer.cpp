#include "encoder/mpa/layer12/quantizer.h"

#include "codec/format.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer12/quantizer.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer12::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

void measure_peaks(const Slot* slots, Slot& peaks) {
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    Floats peak = splat(0.0F);
    for (int s = 0; s < kPartSlots; ++s) peak = hn::Max(peak, hn::Abs(load(&slots[s][sb])));
    store(peak, &peaks[sb]);
  }
}

void quantize_part(const Slot* slots, const Slot& middles, const Slot& scales, uint16_t (*samples)[kSubbands]) {
  const hn::Rebind<uint16_t, FloatTag> codes;
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    const Floats middle = load(&middles[sb]);
    const Floats scale = load(&scales[sb]);
    for (int s = 0; s < kPartSlots; ++s) {
      const Floats level = hn::Clamp(hn::MulAdd(load(&slots[s][sb]), scale, middle), splat(0.0F), middle + middle);
      hn::StoreU(hn::DemoteTo(codes, hn::NearestInt(level)), codes, &samples[s][sb]);
    }
  }
}

}  // namespace sone::mpa::layer12::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa::layer12 {

HWY_EXPORT(measure_peaks);
HWY_EXPORT(quantize_part);

void measure_peaks(const Slot* slots, Slot& peaks) { HWY_DYNAMIC_DISPATCH(measure_peaks)(slots, peaks); }

void quantize(const Slot* slots, const Scalefactors& scalefactors, int ch, Layer12Frame& frame) {
  const SubbandLayout layout(frame.header);
  Slot middles{};
  Slot scales[3] = {};
  for (int sb = 0; sb < layout.sblimit; ++sb) {
    if (frame.allocation[ch][sb] == 0 || ch >= layout.coded_channels(sb)) continue;
    const auto steps = static_cast<float>(layout.quantizer(sb, frame.allocation[ch][sb]).steps);
    middles[sb] = (steps - 1) / 2;
    for (int part = 0; part < layout.parts; ++part)
      scales[part][sb] = steps / (2 * kFullScale * scalefactor_value(scalefactors[part][sb]));
  }
  for (int part = 0, s = 0; part < layout.parts; ++part, s += kPartSlots)
    HWY_DYNAMIC_DISPATCH(quantize_part)(slots + s, middles, scales[part], frame.sample[ch] + s);
  if (ch == 1) share_intensity_samples(layout, frame);
}

void select_scfsi(Layer12Frame& frame) {
  if (frame.header.layer == 1) return;
  constexpr Scfsi kSelections[2][2] = {{Scfsi::none, Scfsi::last_two}, {Scfsi::first_two, Scfsi::all}};
  for (int ch = 0; ch < frame.header.channels(); ++ch) {
    const auto& [first, second, third] = frame.scalefactor[ch];
    for (int sb = 0; sb < kSubbands; ++sb) {
      if (frame.allocation[ch][sb] != 0)
        frame.scfsi[ch][sb] = kSelections[first[sb] == second[sb]][second[sb] == third[sb]];
    }
  }
}

}  // namespace sone::mpa::layer12
#endif
