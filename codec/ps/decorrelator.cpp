#include "codec/ps/decorrelator.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/ps/decorrelator.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/columns-inl.h"
#include "codec/dsp/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::ps::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;
using ParameterRow = Decorrelator::ParameterRow;

constexpr int kAllpassInputDelay = 2;
constexpr float kPeakDecay = 0.76592833836465F;
constexpr float kSmoothing = 0.25F;
constexpr float kTransientImpact = 1.5F;

/// Sums each slot's power by parameter band, with one slot in each lane.
HWY_INLINE void measure_power(const HybridSlot* input, int slots, const Layout& layout, int bands,
                              ParameterRow* power) {
  for (int slot = 0; slot < slots; slot += kLanes) {
    Floats sums[std::tuple_size_v<ParameterRow>];
    for (Floats& total : sums) total = splat(0.0F);
    for (int k = 0; k < bands; k += kLanes) {
      Floats tile[kLanes];
      for (int i = 0; i < kLanes; ++i) tile[i] = squared_magnitude(load(input[slot + i], k));
      transpose(FloatTag(), tile);
      for (int i = 0; i < kLanes; ++i) {
        if (k + i < bands) sums[layout.bands[k + i].parameter_band] += tile[i];
      }
    }
    store_columns(
        sums, layout.parameter_bands, [=](int i) { return power[slot + i].data(); }, kLanes);
  }
}

/// Replaces each power by its ducking gain (ISO/IEC 14496-3, 8.6.4.5.3).
HWY_INLINE void detect_transients(Decorrelator::TransientDetector& detector, int slots, int bands, ParameterRow* rows) {
  for (int b = 0; b < bands; b += kLanes) {
    Floats peak = load(&detector.peak[b]);
    Floats smooth_power = load(&detector.smooth_power[b]);
    Floats smooth_excess = load(&detector.smooth_excess[b]);
    for (int slot = 0; slot < slots; ++slot) {
      const Floats power = load(&rows[slot][b]);
      peak = hn::Max(peak * splat(kPeakDecay), power);
      smooth_power = hn::MulAdd(splat(kSmoothing), power - smooth_power, smooth_power);
      smooth_excess = hn::MulAdd(splat(kSmoothing), peak - power - smooth_excess, smooth_excess);
      const Floats threshold = splat(kTransientImpact) * smooth_excess;
      store(hn::IfThenElse(threshold > smooth_power, smooth_power / threshold, splat(1.0F)), &rows[slot][b]);
    }
    store(peak, &detector.peak[b]);
    store(smooth_power, &detector.smooth_power[b]);
    store(smooth_excess, &detector.smooth_excess[b]);
  }
}

/// One link, in place: y(l) = rotation w(l - delay) - feedback x(l), where w(l) = x(l) + feedback y(l).
HWY_INLINE void run_link(Complexes rotation, Floats feedback, int delay, Decorrelator::LinkMemory& memory, int k,
                         int slots, Complexes* signal) {
  Complexes inner[Decorrelator::kLongestLinkDelay + kMaxSlots];
  for (int i = 0; i < delay; ++i) inner[i] = load(memory[i], k);
  for (int slot = 0; slot < slots; ++slot) {
    const Complexes x = signal[slot];
    signal[slot] = multiply_add(rotation, inner[slot], multiply(hn::Neg(feedback), x));
    inner[slot + delay] = multiply_add(feedback, signal[slot], x);
  }
  for (int i = 0; i < delay; ++i) store(inner[slots + i], memory[i], k);
}

}  // namespace

void find_ducking(const HybridSlot* input, int slots, const Layout& layout, int bands,
                  Decorrelator::TransientDetector& detector, HybridRow* gains) {
  ParameterRow rows[kMaxSlots];
  measure_power(input, slots, layout, bands, rows);
  detect_transients(detector, slots, layout.parameter_bands, rows);
  for (int slot = 0; slot < slots; slot += kLanes) {
    Floats by_parameter_band[std::tuple_size_v<ParameterRow>];
    load_columns([&](int i) { return rows[slot + i].data(); }, kLanes, layout.parameter_bands, by_parameter_band);
    Floats by_band[kHybridRowLength];
    for (int k = 0; k < bands; ++k) by_band[k] = by_parameter_band[layout.bands[k].parameter_band];
    for (int k = bands; k % kLanes != 0; ++k) by_band[k] = splat(0.0F);
    store_columns(
        by_band, bands, [=](int i) { return gains[slot + i].data(); }, kLanes);
  }
}

void run_allpass(const HybridSlot* input, int slots, int bands, const Decorrelator::Allpass& allpass,
                 Decorrelator::LinkMemory* links, const HybridRow* gains, HybridSlot* output) {
  for (int k = 0; k < bands; k += kLanes) {
    Complexes signal[kMaxSlots];
    const Complexes rotation = load(allpass.input_rotation, k);
    for (int slot = 0; slot < slots; ++slot)
      signal[slot] = multiply(rotation, load(input[slot - kAllpassInputDelay], k));
    for (int link = 0; link < Decorrelator::kLinks; ++link) {
      run_link(load(allpass.rotations[link], k), load(&allpass.feedback[link][k]), kAllpassLinks[link].delay_slots,
               links[link], k, slots, signal);
    }
    for (int slot = 0; slot < slots; ++slot) store(multiply(load(&gains[slot][k]), signal[slot]), output[slot], k);
  }
}

/// Overwrites whole vectors, but no band below `first`.
void run_delay(const HybridSlot* delayed, int slots, int first, int end, const HybridRow* gains, HybridSlot* output) {
  for (int k = first / kLanes * kLanes; k < end; k += kLanes) {
    const auto below = hn::FirstN(FloatTag(), std::max(0, first - k));
    for (int slot = 0; slot < slots; ++slot) {
      const Complexes kept = load(output[slot], k);
      const Complexes ducked = multiply(load(&gains[slot][k]), load(delayed[slot], k));
      store({hn::IfThenElse(below, kept.re, ducked.re), hn::IfThenElse(below, kept.im, ducked.im)}, output[slot], k);
    }
  }
}

}  // namespace sone::ps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::ps {
namespace {

/// The first hybrid band of each kind of treatment.
struct Regions {
  int decaying;  // the all-pass chain's reverberation shortens from here up
  int long_delay;
  int short_delay;
};

Regions regions_of(const Layout& layout) { return layout == kLayout20 ? Regions{10, 30, 42} : Regions{32, 50, 62}; }

constexpr float kDecaySlope = 0.05F;
constexpr double kInputFractionalDelay = 0.39;

void set_rotation(HybridSlot& rotation, int k, double fractional_delay, double centre) {
  rotation.re[k] = static_cast<float>(std::cos(std::numbers::pi * fractional_delay * centre));
  rotation.im[k] = static_cast<float>(-std::sin(std::numbers::pi * fractional_delay * centre));
}

}  // namespace

HWY_EXPORT(find_ducking);
HWY_EXPORT(run_allpass);
HWY_EXPORT(run_delay);

Decorrelator::Decorrelator(const Layout& layout) : layout_(&layout) {
  const Regions regions = regions_of(layout);
  for (int k = 0; k < regions.long_delay; ++k) {
    const float decay = std::clamp(1 - kDecaySlope * static_cast<float>(k - regions.decaying), 0.0F, 1.0F);
    set_rotation(allpass_.input_rotation, k, kInputFractionalDelay, layout.bands[k].centre);
    for (int link = 0; link < kLinks; ++link) {
      set_rotation(allpass_.rotations[link], k, kAllpassLinks[link].fractional_delay, layout.bands[k].centre);
      allpass_.feedback[link][k] = decay * kAllpassLinks[link].coefficient;
    }
  }
}

void Decorrelator::process(int slots, int bands, HybridSlot* output) {
  const Regions regions = regions_of(*layout_);
  const int allpass_end = std::min(bands, regions.long_delay);
  const int long_delay_end = std::min(bands, regions.short_delay);
  alignas(dsp::kVectorAlignment) HybridRow gains[kMaxSlots];
  HWY_DYNAMIC_DISPATCH(find_ducking)(input(), slots, *layout_, bands, detector_, gains);
  HWY_DYNAMIC_DISPATCH(run_allpass)(input(), slots, allpass_end, allpass_, links_.data(), gains, output);
  HWY_DYNAMIC_DISPATCH(run_delay)(input() - kLongestDelay, slots, allpass_end, long_delay_end, gains, output);
  HWY_DYNAMIC_DISPATCH(run_delay)(input() - 1, slots, long_delay_end, bands, gains, output);
  std::copy_n(&input_[slots], kLongestDelay, input_.begin());
}

void Decorrelator::forget_bands_from(int first) {
  const auto clear = [first](HybridSlot& slot) {
    std::fill(slot.re.begin() + first, slot.re.end(), 0.0F);
    std::fill(slot.im.begin() + first, slot.im.end(), 0.0F);
  };
  std::for_each_n(input_.begin(), kLongestDelay, clear);
  for (LinkMemory& memory : links_) std::ranges::for_each(memory, clear);
}

}  // namespace sone::ps
#endif
