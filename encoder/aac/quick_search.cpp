#include "encoder/aac/quick_search.h"

#include <algorithm>
#include <cmath>

#include "codec/aac/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/aac/quick_search.cpp"
#include <hwy/foreach_target.h>

#include "encoder/search/step_trials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::aac::HWY_NAMESPACE {
namespace {

using namespace search::HWY_NAMESPACE;

/// Marks the bands to quantise with any spectrum codebook, and gives them their scalefactors. Returns the highest.
int plan_bands(const ChannelTarget& target, const BandLayout& layout, const search::BandOutlook& outlook,
               const Tuning& tuning, ChannelCoding& coding) {
  search::BandValues log2_energy;
  for (int band = 0; band < layout.count(); band += kLanes)
    store(safe_log2(load(&target.terms.energy[band])), &log2_energy[band]);
  int band = 0;
  int last = 0;
  int highest = 0;
  for (const int windows : layout.info.window_group_length) {
    for (int sfb = 0; sfb < layout.info.max_sfb; ++sfb, ++band) {
      const float substituted = outlook.substituted[band] + search::kSubstitutionBits;
      if (const auto position = target.intensity_position[band]) {
        coding.bands[band] = {kIntensityInPhase, *position};
      } else if (outlook.coded[band] < std::min(outlook.dropped[band], substituted)) {
        // The fewer its lines, the less a band loses by keeping the scalefactor before it, which saves bits.
        const float wanted = outlook.step[band] + kScalefactorOffset + tuning.aac_quick_step_bias;
        const float miss = wanted - static_cast<float>(last);
        const bool keeps = miss * miss * target.terms.lines[band] < tuning.aac_quick_stickiness;
        const float scalefactor =
            std::max(keeps ? static_cast<float>(last) : wanted, finest_scalefactor(log2_energy[band]));
        last = static_cast<int>(std::clamp<float>(scalefactor + 0.5F, 0, kMaxScalefactor));
        highest = std::max(highest, last);
        coding.bands[band] = {kEscapeCodebook, last};
      } else if (substituted < outlook.dropped[band]) {
        coding.bands[band] = {kNoiseCodebook, noise_energy_of(target.terms.energy[band], windows)};
      } else {
        coding.bands[band] = {kZeroCodebook, 0};
      }
    }
  }
  return highest;
}

}  // namespace

void quick_search(const ChannelTarget& target, const BandLayout& layout, float log2_lambda, const Tuning& tuning,
                  ChannelCoding& coding) {
  search::BandOutlook outlook;
  search::survey_bands(target.terms, log2_lambda, tuning, outlook);
  const int highest = plan_bands(target, layout, outlook, tuning, coding);
  const float* gains = search::companded_gains() - kScalefactorOffset;
  const Floats rounding = splat(tuning.aac_quick_rounding_offset);
  for (int band = 0; band < layout.count(); ++band) {
    auto& [codebook, value] = coding.bands[band];
    if (codebook <= kEscapeCodebook) value = std::max(value, highest - kMaxScalefactorDelta);
    const int end = layout.edges[band + 1];
    if (codebook != kEscapeCodebook) {
      for (int i = layout.edges[band]; i < end; i += kLanes) store(splat(0), &coding.magnitudes[i]);
      continue;
    }
    const Floats gain = splat(gains[value]);
    for (int i = layout.edges[band]; i < end; i += kLanes) {
      store(to_ints(hn::Floor(hn::MulAdd(companded(hn::Abs(load(&target.lines[i]))), gain, rounding))),
            &coding.magnitudes[i]);
    }
  }
  aac::choose_sections(layout, coding);
}

}  // namespace sone::aac::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::aac {

HWY_EXPORT(quick_search);

void quick_search(const ChannelTarget& target, const BandLayout& layout, float log2_lambda, const Tuning& tuning,
                  ChannelCoding& coding) {
  HWY_DYNAMIC_DISPATCH(quick_search)(target, layout, log2_lambda, tuning, coding);
}

}  // namespace sone::aac
#endif
