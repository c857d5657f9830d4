#include "encoder/mpa/layer12/subband_kernels.h"

#include <algorithm>

#include "codec/format.h"
#include "encoder/mpa/layer12/quantiser.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer12/subband_kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer12::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

constexpr float kLog2LargestScalefactor = 16;
static_assert(1 << static_cast<int>(kLog2LargestScalefactor) == 2 * kFullScale);

HWY_INLINE Floats power(Floats base, float exponent) {
  return fast_exp2(fast_log2(base + splat(std::numeric_limits<float>::min())) * splat(exponent));
}

/// kFullScale * scalefactor_value(index). It must be exact, or a fine quantiser's trial would meet other levels.
HWY_INLINE Floats scalefactor_of(Floats index) {
  const Floats octaves = hn::Floor((index + splat(0.5F)) * splat(1.0F / 3));
  const Floats thirds = hn::NegMulAdd(octaves, splat(3.0F), index);
  const Floats fraction = hn::IfThenElse(thirds == splat(0.0F), splat(1.0F),
                                         hn::IfThenElse(thirds == splat(1.0F), splat(0.79370053F), splat(0.62996052F)));
  const Ints exponent = hn::NearestInt(splat(kLog2LargestScalefactor) - octaves);
  return hn::BitCast(FloatTag(), hn::BitCast(IntTag(), fraction) + hn::ShiftLeft<23>(exponent));
}

HWY_INLINE Floats legal_scalefactor(Floats index) {
  return hn::Clamp(index, splat(0.0F), splat(float{kMaxScalefactor}));
}

HWY_INLINE Floats unclipped_scalefactor(const Slot* slots, int sb) {
  Floats peak = splat(0.0F);
  for (int s = 0; s < kPartSlots; ++s) peak = hn::Max(peak, hn::Abs(load(&slots[s][sb])));
  return legal_scalefactor(hn::Floor((splat(kLog2LargestScalefactor) - fast_log2(peak + splat(1e-6F))) * splat(3.0F)));
}

/// In each lane, one of two parts, to be tried from another scalefactor.
template <class Mask>
HWY_INLINE void select_part(Mask takes_first, const TrialPart& first, const TrialPart& second, Floats scalefactor,
                            int sb, TrialPart& selected) {
  const auto select = [&](const Slot& a, const Slot& b, Slot& to)
                          HWY_ATTR { store(hn::IfThenElse(takes_first, load(&a[sb]), load(&b[sb])), &to[sb]); };
  for (int s = 0; s < kPartSlots; ++s) select(first.magnitudes[s], second.magnitudes[s], selected.magnitudes[s]);
  select(first.norm, second.norm, selected.norm);
  select(first.weight, second.weight, selected.weight);
  store(scalefactor, &selected.scalefactor[sb]);
}

/// The weighted error of a part, with a quantiser of `steps` levels.
HWY_INLINE Floats part_error(const TrialPart& part, const CostRule& rule, int sb, Floats steps, Floats scalefactor) {
  const Floats most = (steps - splat(1.0F)) * splat(0.5F);
  const Floats step = scalefactor_of(scalefactor) / (hn::Max(steps, splat(1.0F)) * splat(0.5F));
  const Floats scale = splat(1.0F) / step;
  Floats noise[2] = {splat(0.0F), splat(0.0F)};
  Floats kept[2] = {splat(0.0F), splat(0.0F)};
#pragma GCC unroll 12
  for (int s = 0; s < kPartSlots; ++s) {
    const Floats x = load(&part.magnitudes[s][sb]);
    const Floats level = hn::Round(hn::Min(x * scale, most));
    const Floats error = hn::NegMulAdd(level, step, x);
    noise[s % 2] = hn::MulAdd(error, error, noise[s % 2]);
    kept[s % 2] = hn::MulAdd(level, level, kept[s % 2]);
  }
  const Floats loss = hn::NegMulAdd(hn::Sqrt(kept[0] + kept[1]), step, load(&part.norm[sb]));
  return hn::MulAdd(loss * loss, load(&rule.hole_price[sb]), noise[0] + noise[1]) * load(&part.weight[sb]);
}

/// Sets a row's bits and distortion. Where `steps` is 0 there is no such option.
HWY_INLINE void store_option(const Source& source, const CostRule& rule, int sb, Floats steps, Floats sample_bits,
                             int scalefactors, Floats distortion, int row, Options& options) {
  const Floats channels = load(&source.channels[sb]);
  const Floats side_bits = splat(static_cast<float>(scalefactor_bits(rule.parts, scalefactors)));
  store(hn::MulAdd(channels, side_bits, sample_bits), &options.bits[row][sb]);
  store(hn::IfThenElse(steps * channels > splat(0.0F), distortion, splat(kImpossible)), &options.distortion[row][sb]);
}

}  // namespace

void measure_peaks(const Slot* slots, Slot& peaks) {
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    Floats peak = splat(0.0F);
    for (int s = 0; s < kPartSlots; ++s) peak = hn::Max(peak, hn::Abs(load(&slots[s][sb])));
    store(peak, &peaks[sb]);
  }
}

void quantise_part(const Slot* slots, const Slot& middles, const Slot& scales, uint16_t (*samples)[kSubbands]) {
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

void gather_trial_parts(const Source& source, int parts, TrialParts& to) {
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    for (int part = 0; part < parts; ++part) {
      const Slot* samples = source.samples + part * kPartSlots;
      for (int s = 0; s < kPartSlots; ++s) store(hn::Abs(load(&samples[s][sb])), &to[part].magnitudes[s][sb]);
      store(load(&source.norm[part][sb]), &to[part].norm[sb]);
      store(load(&source.weight[part][sb]), &to[part].weight[sb]);
      store(unclipped_scalefactor(samples, sb), &to[part].scalefactor[sb]);
    }
    if (parts == 1) continue;
    const auto index = [&](int part) HWY_ATTR { return load(&to[part].scalefactor[sb]); };  // higher is softer
    const Floats early = hn::Min(index(kFirstPart), index(kMiddlePart));
    const Floats late = hn::Min(index(kMiddlePart), index(kLastPart));
    select_part(index(kFirstPart) > early, to[kFirstPart], to[kMiddlePart], early, sb, to[kSofterOfEarly]);
    select_part(index(kMiddlePart) > late, to[kMiddlePart], to[kLastPart], late, sb, to[kSofterOfLate]);
    select_part(early > late, to[kFirstPart], to[kLastPart], hn::Min(early, late), sb, to[kOutsideLouder]);
  }
}

void fit_scalefactors(const QuantisedSource& quantised, const TrialParts& parts, const Trials& trials, Fits& fits) {
  const int count = quantised.rule.parts == 1 ? 1 : kTrialParts;
  Fit* const fit_of[kTrialParts] = {&fits.own[0], &fits.own[1], &fits.own[2], &fits.early, &fits.late, &fits.all};
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    const auto index = [&](int part) HWY_ATTR { return load(&parts[part].scalefactor[sb]); };
    for (int part = 0; part < count; ++part) {
      store(index(part), &fit_of[part]->scalefactor[sb]);
      store(splat(kImpossible), &fit_of[part]->error[sb]);
    }
    const Floats steps = load(&quantised.steps[sb]);
    if (hn::AllTrue(FloatTag(), steps == splat(0.0F))) continue;
    for (int offset = trials.first_scalefactor; offset <= trials.last_scalefactor; ++offset) {
      Floats tried[kTrialParts], errors[kTrialParts];
      for (int part = 0; part < count; ++part)
        tried[part] = legal_scalefactor(index(part) + splat(static_cast<float>(offset)));
      for (int part = 0; part < count; ++part)
        errors[part] = part_error(parts[part], quantised.rule, sb, steps, tried[part]);
      if (count > 1) {  // completes each way of sharing with the parts whose errors are known
        const auto add_louder = [&](int first, int second, int to) HWY_ATTR {
          errors[to] += hn::IfThenElse(index(first) > index(second), errors[second], errors[first]);
        };
        add_louder(kFirstPart, kMiddlePart, kSofterOfEarly);
        add_louder(kMiddlePart, kLastPart, kSofterOfLate);
        add_louder(kSofterOfEarly, kSofterOfLate, kOutsideLouder);
      }
      for (int part = 0; part < count; ++part) {
        Fit& fit = *fit_of[part];
        const Floats least = load(&fit.error[sb]);
        store(hn::IfThenElse(errors[part] < least, tried[part], load(&fit.scalefactor[sb])), &fit.scalefactor[sb]);
        store(hn::Min(errors[part], least), &fit.error[sb]);
      }
    }
  }
}

void price_option(const QuantisedSource& quantised, int scalefactors, const Slot& error, int row, Options& options) {
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    const Floats distortion =
        power(load(&error[sb]) + load(&quantised.source.fixed_error[sb]), quantised.rule.noise_exponent);
    store_option(quantised.source, quantised.rule, sb, load(&quantised.steps[sb]), load(&quantised.sample_bits[sb]),
                 scalefactors, distortion, row, options);
  }
}

void measure_source(const Slot* weights, const CostRule& rule, Source& source) {
  const auto parts = static_cast<float>(rule.parts);
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    Floats lost = splat(0.0F);
    for (int part = 0; part < rule.parts; ++part) {
      Floats energy = splat(0.0F);
      for (int s = part * kPartSlots; s < (part + 1) * kPartSlots; ++s)
        energy = hn::MulAdd(load(&source.samples[s][sb]), load(&source.samples[s][sb]), energy);
      // The parts' distortions are merged into one power of a weighted sum, which is exact if they are equal.
      const Floats weight =
          power(load(&weights[part][sb]) * splat(parts), 1 / rule.noise_exponent) * splat(1 / (kPartSlots * parts));
      store(hn::Sqrt(energy), &source.norm[part][sb]);
      store(weight, &source.weight[part][sb]);
      lost = hn::MulAdd(weight, energy, lost);
    }
    store(power(hn::MulAdd(lost, load(&rule.hole_price[sb]), lost), rule.noise_exponent), &source.dropped[sb]);
  }
  source.fixed_error = {};
}

void estimate_options(const Source& source, const CostRule& rule, const AllocationLanes& lanes, Options& options) {
  constexpr int kUsualScalefactors = 2;
  constexpr float kSearchGain = 0.8F;  // what picking the best scalefactor leaves of the average noise
  options.begin(source, std::size(lanes.steps));
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    Floats error_of_one_step = splat(0.0F);  // twelve samples, each with a twelfth of the step squared
    for (int part = 0; part < rule.parts; ++part) {
      const Floats range = scalefactor_of(unclipped_scalefactor(source.samples + part * kPartSlots, sb)) * splat(2.0F);
      error_of_one_step = hn::MulAdd(range * range, load(&source.weight[part][sb]), error_of_one_step);
    }
    error_of_one_step *= splat(kSearchGain);
    const Floats fixed_error = load(&source.fixed_error[sb]);
    const bool has_fixed_error = !hn::AllTrue(FloatTag(), fixed_error == splat(0.0F));
    const Floats distortion_of_one_step = power(error_of_one_step, rule.noise_exponent);
    for (int row = 1; row < options.rows; ++row) {
      const Floats steps = load(&lanes.steps[row][sb]);
      const Floats distortion =
          has_fixed_error
              ? power(error_of_one_step / hn::Max(steps * steps, splat(1.0F)) + fixed_error, rule.noise_exponent)
              : distortion_of_one_step * load(&lanes.distortion_share[row][sb]);
      store_option(source, rule, sb, steps, load(&lanes.sample_bits[row][sb]), std::min(rule.parts, kUsualScalefactors),
                   distortion, row, options);
    }
  }
}

void choose_options(const Options& options, float lambda, Choice& choice) {
  Floats total_bits = splat(0.0F);
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    Floats best_cost = load(&options.distortion[0][sb]);
    Floats best_row = splat(0.0F);
    Floats best_bits = splat(0.0F);
    Floats row_number = splat(0.0F);
    for (int row = 1; row < options.rows; ++row) {
      const Floats bits = load(&options.bits[row][sb]);
      const Floats cost = hn::MulAdd(bits, splat(lambda), load(&options.distortion[row][sb]));
      const auto is_better = cost < best_cost;
      row_number = row_number + splat(1.0F);
      best_row = hn::IfThenElse(is_better, row_number, best_row);
      best_bits = hn::IfThenElse(is_better, bits, best_bits);
      best_cost = hn::Min(cost, best_cost);
    }
    store(best_row, &choice.row[sb]);
    store(best_cost, &choice.cost[sb]);
    total_bits = total_bits + best_bits;
  }
  choice.bits = static_cast<int>(sum(total_bits));
}

}  // namespace sone::mpa::layer12::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa::layer12 {

HWY_EXPORT(measure_peaks);
HWY_EXPORT(quantise_part);
HWY_EXPORT(gather_trial_parts);
HWY_EXPORT(fit_scalefactors);
HWY_EXPORT(price_option);
HWY_EXPORT(measure_source);
HWY_EXPORT(estimate_options);
HWY_EXPORT(choose_options);

void measure_peaks(const Slot* slots, Slot& peaks) { HWY_DYNAMIC_DISPATCH(measure_peaks)(slots, peaks); }

void quantise_part(const Slot* slots, const Slot& middles, const Slot& scales, uint16_t (*samples)[kSubbands]) {
  HWY_DYNAMIC_DISPATCH(quantise_part)(slots, middles, scales, samples);
}

void gather_trial_parts(const Source& source, int parts, TrialParts& trial_parts) {
  HWY_DYNAMIC_DISPATCH(gather_trial_parts)(source, parts, trial_parts);
}

void fit_scalefactors(const QuantisedSource& quantised, const TrialParts& parts, const Trials& trials, Fits& fits) {
  HWY_DYNAMIC_DISPATCH(fit_scalefactors)(quantised, parts, trials, fits);
}

void price_option(const QuantisedSource& quantised, int scalefactors, const Slot& error, int row, Options& options) {
  HWY_DYNAMIC_DISPATCH(price_option)(quantised, scalefactors, error, row, options);
}

void measure_source(const Slot* weights, const CostRule& rule, Source& source) {
  HWY_DYNAMIC_DISPATCH(measure_source)(weights, rule, source);
}

void estimate_options(const Source& source, const CostRule& rule, const AllocationLanes& lanes, Options& options) {
  HWY_DYNAMIC_DISPATCH(estimate_options)(source, rule, lanes, options);
}

void choose_options(const Options& options, float lambda, Choice& choice) {
  HWY_DYNAMIC_DISPATCH(choose_options)(options, lambda, choice);
}

}  // namespace sone::mpa::layer12
#endif
