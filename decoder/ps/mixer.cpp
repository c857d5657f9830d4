#include "decoder/ps/mixer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/ps/mixer.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::ps::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

/// A coefficient on its way from one value to the next; each call gives that of the next slot.
struct RealRamp {
  RealRamp(const float* from, const float* to, float pace)
      : value(load(from)), step((load(to) - value) * splat(pace)) {}
  RealRamp(const HybridSlot& from, const HybridSlot& to, int k, float pace) : RealRamp(&from.re[k], &to.re[k], pace) {}
  Floats next() { return value += step; }

  Floats value;
  Floats step;
};

struct ComplexRamp {
  ComplexRamp(const HybridSlot& from, const HybridSlot& to, int k, float pace)
      : re(&from.re[k], &to.re[k], pace), im(&from.im[k], &to.im[k], pace) {}
  Complexes next() { return {re.next(), im.next()}; }

  RealRamp re;
  RealRamp im;
};

template <class Ramp>
void mix_with(const Mixer::BandMatrices& from, const Mixer::BandMatrices& to, int slots, int bands, HybridSlot* mono,
              HybridSlot* decorrelated) {
  const float pace = 1 / static_cast<float>(slots);
  for (int k = 0; k < bands; k += kLanes) {
    Ramp h11(from.h[kH11], to.h[kH11], k, pace);
    Ramp h12(from.h[kH12], to.h[kH12], k, pace);
    Ramp h21(from.h[kH21], to.h[kH21], k, pace);
    Ramp h22(from.h[kH22], to.h[kH22], k, pace);
    for (int slot = 0; slot < slots; ++slot) {
      const Complexes s = load(mono[slot], k);
      const Complexes d = load(decorrelated[slot], k);
      store(multiply_add(h21.next(), d, multiply(h11.next(), s)), mono[slot], k);
      store(multiply_add(h22.next(), d, multiply(h12.next(), s)), decorrelated[slot], k);
    }
  }
}

}  // namespace

void mix_slots(const Mixer::BandMatrices& from, const Mixer::BandMatrices& to, int slots, int bands, HybridSlot* mono,
               HybridSlot* decorrelated) {
  (from.complex || to.complex ? mix_with<ComplexRamp> : mix_with<RealRamp>)(from, to, slots, bands, mono, decorrelated);
}

}  // namespace sone::ps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::ps {

HWY_EXPORT(mix_slots);

Mixer::Mixer() {
  latest_.re[kH11].fill(1);
  latest_.re[kH12].fill(1);
  spread_latest(false);
}

void Mixer::mix(const FrameParameters& frame, int bands, HybridSlot* mono, HybridSlot* decorrelated) {
  if (*frame.layout != *layout_) change_layout(*frame.layout);
  int slot = 0;
  for (const Envelope& envelope : frame.envelopes()) {
    latest_ = mixing_matrices(envelope, frame);
    if (frame.has_phases) rotator_.rotate(envelope, *layout_, latest_);
    spread_latest(frame.has_phases);
    if (envelope.end_slot == slot) continue;
    const BandMatrices& from = spread_.matrices[1 - spread_.latest];
    const int slots = envelope.end_slot - slot;
    HWY_DYNAMIC_DISPATCH(mix_slots)
    (from, spread_.matrices[spread_.latest], slots, bands, mono + slot, decorrelated + slot);
    slot = envelope.end_slot;
  }
}

void Mixer::change_layout(const Layout& layout) {
  for (auto* rows : {&latest_.re, &latest_.im}) {
    for (Matrices::Row& row : *rows) row = map_bands(row, layout_->parameter_bands, layout.parameter_bands);
  }
  layout_ = &layout;
  rotator_ = {};
  spread_latest(spread_.matrices[spread_.latest].complex);
}

void Mixer::spread_latest(bool complex) {
  spread_.latest = 1 - spread_.latest;
  BandMatrices& spread = spread_.matrices[spread_.latest];
  const bool needs_imaginary_parts = complex || spread.complex;  // the latter to clear them
  spread.complex = complex;
  for (int k = 0; const HybridBand& band : layout_->bands) {
    for (int h = 0; h < kCoefficientCount; ++h) spread.h[h].re[k] = latest_.re[h][band.parameter_band];
    for (int h = 0; h < kCoefficientCount && needs_imaginary_parts; ++h) {
      spread.h[h].im[k] = latest_.im[h][band.parameter_band] * (band.conjugate ? -1.0F : 1.0F);
    }
    ++k;
  }
}

}  // namespace sone::ps
#endif
