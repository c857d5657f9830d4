#include "encoder/mpa/layer12/subband_kernels.h"

#include <algorithm>

#include "codec/format.h"
#include "encoder/mpa/layer12/quantizer.h"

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

/// The weighted error of a part, with levels `step` apart that reach to `most` steps either side of 0.
HWY_INLINE Floats part_error(const Source& source, const CostRule& rule, int sb, int part, Floats most, Floats step,
                             Floats scale) {
  Floats noise[2] = {splat(0.0F), splat(0.0F)};
  Floats kept[2] = {splat(0.0F), splat(0.0F)};
#pragma GCC unroll 12
  for (int s = 0; s < kPartSlots; ++s) {
    const Floats x = hn::Abs(load(&source.samples[part * kPartSlots + s][sb]));
    const Floats level = hn::Round(hn::Min(x * scale, most));
    const Floats error = hn::NegMulAdd(level, step, x);
    noise[s % 2] = hn::MulAdd(error, error, noise[s % 2]);
    kept[s % 2] = hn::MulAdd(level, level, kept[s % 2]);
  }
  const Floats loss = hn::NegMulAdd(hn::Sqrt(kept[0] + kept[1]), step, load(&source.norm[part][sb]));
  return hn::MulAdd(loss * loss, load(&rule.hole_price[sb]), noise[0] + noise[1]) * load(&source.weight[part][sb]);
}

/// Sets a row's bits and distortion. Where `steps` is 0 there is no such option.
HWY_INLINE void store_option(const Source& source, const CostRule& rule, int sb, Floats steps, Floats sample_bits,
                             int scalefactors, Floats error, int row, Options& options) {
  const Floats channels = load(&source.channels[sb]);
  const Floats distortion = power(error + load(&source.fixed_error[sb]), rule.noise_exponent);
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

void find_unclipped_scalefactors(const Source& source, int parts, Slot* indices) {
  for (int part = 0; part < parts; ++part) {
    HWY_NAMESPACE::measure_peaks(source.samples + part * kPartSlots, indices[part]);
    for (int sb = 0; sb < kSubbands; sb += kLanes) {
      const Floats log2_peak = fast_log2(load(&indices[part][sb]) + splat(1e-6F));
      store(legal_scalefactor(hn::Floor((splat(kLog2LargestScalefactor) - log2_peak) * splat(3.0F))),
            &indices[part][sb]);
    }
  }
}

void fit_scalefactor(const QuantisedSource& quantised, const Slot* unclipped, const Trials& trials, int first, int last,
                     Fit& fit) {
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    const Floats steps = load(&quantised.steps[sb]);
    Floats safe = load(&unclipped[first][sb]);
    for (int part = first + 1; part <= last; ++part) safe = hn::Min(safe, load(&unclipped[part][sb]));
    Floats best = safe;
    Floats least = splat(kImpossible);
    const Floats half_steps = hn::Max(steps, splat(1.0F)) * splat(0.5F);
    const Floats most = (steps - splat(1.0F)) * splat(0.5F);
    const bool has_any = !hn::AllTrue(FloatTag(), steps == splat(0.0F));
    for (int offset = trials.first_scalefactor; has_any && offset <= trials.last_scalefactor; ++offset) {
      const Floats index = legal_scalefactor(safe + splat(static_cast<float>(offset)));
      const Floats step = scalefactor_of(index) / half_steps;
      const Floats scale = splat(1.0F) / step;
      Floats error = splat(0.0F);
      for (int part = first; part <= last; ++part)
        error += part_error(quantised.source, quantised.rule, sb, part, most, step, scale);
      best = hn::IfThenElse(error < least, index, best);
      least = hn::Min(error, least);
    }
    store(best, &fit.scalefactor[sb]);
    store(least, &fit.error[sb]);
  }
}

void price_option(const QuantisedSource& quantised, int scalefactors, const Slot& error, int row, Options& options) {
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    store_option(quantised.source, quantised.rule, sb, load(&quantised.steps[sb]), load(&quantised.sample_bits[sb]),
                 scalefactors, load(&error[sb]), row, options);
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
  Slot unclipped[3];
  HWY_NAMESPACE::find_unclipped_scalefactors(source, rule.parts, unclipped);
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    Floats error_of_one_step = splat(0.0F);  // twelve samples, each with a twelfth of the step squared
    for (int part = 0; part < rule.parts; ++part) {
      const Floats range = scalefactor_of(load(&unclipped[part][sb])) * splat(2.0F);
      error_of_one_step = hn::MulAdd(range * range, load(&source.weight[part][sb]), error_of_one_step);
    }
    for (int row = 1; row < options.rows; ++row) {
      const Floats steps = load(&lanes.steps[row][sb]);
      const Floats error = error_of_one_step * splat(kSearchGain) / hn::Max(steps * steps, splat(1.0F));
      store_option(source, rule, sb, steps, load(&lanes.sample_bits[row][sb]), std::min(rule.parts, kUsualScalefactors),
                   error, row, options);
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
HWY_EXPORT(quantize_part);
HWY_EXPORT(find_unclipped_scalefactors);
HWY_EXPORT(fit_scalefactor);
HWY_EXPORT(price_option);
HWY_EXPORT(measure_source);
HWY_EXPORT(estimate_options);
HWY_EXPORT(choose_options);

void measure_peaks(const Slot* slots, Slot& peaks) { HWY_DYNAMIC_DISPATCH(measure_peaks)(slots, peaks); }

void quantize_part(const Slot* slots, const Slot& middles, const Slot& scales, uint16_t (*samples)[kSubbands]) {
  HWY_DYNAMIC_DISPATCH(quantize_part)(slots, middles, scales, samples);
}

void find_unclipped_scalefactors(const Source& source, int parts, Slot* indices) {
  HWY_DYNAMIC_DISPATCH(find_unclipped_scalefactors)(source, parts, indices);
}

void fit_scalefactor(const QuantisedSource& quantised, const Slot* unclipped, const Trials& trials, int first, int last,
                     Fit& fit) {
  HWY_DYNAMIC_DISPATCH(fit_scalefactor)(quantised, unclipped, trials, first, last, fit);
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
