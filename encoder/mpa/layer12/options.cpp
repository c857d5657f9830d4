#include "encoder/mpa/layer12/options.h"

#include <algorithm>
#include <limits>

#include "codec/format.h"
#include "encoder/mpa/layer12/quantizer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer12/options.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer12::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

constexpr float kImpossible = std::numeric_limits<float>::infinity();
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

/// For each part, the index of the smallest scalefactor that clips nothing.
void fit_scalefactors(const Source& source, int parts, Slot* indices) {
  for (int part = 0; part < parts; ++part) {
    layer12::measure_peaks(source.samples + part * kPartSlots, indices[part]);
    for (int sb = 0; sb < kSubbands; sb += kLanes) {
      const Floats log2_peak = fast_log2(load(&indices[part][sb]) + splat(1e-6F));
      store(legal_scalefactor(hn::Floor((splat(kLog2LargestScalefactor) - log2_peak) * splat(3.0F))),
            &indices[part][sb]);
    }
  }
}

struct Fit {
  Floats error;  // weighted
  Floats scalefactor;
};

/// Quantises one vector of subbands with one allocation each.
struct Trial {
  const Source& source;
  const CostRule& rule;
  const Trials& trials;
  const Slot* fitting;  // from fit_scalefactors()
  int sb;
  const float* steps;  // 0 in lanes that have nothing to try

  HWY_INLINE Floats part_error(int part, Floats step, Floats scale) const {
    const Floats most = (load(steps) - splat(1.0F)) * splat(0.5F);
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

  /// The best one scalefactor for the parts `first` to `last`.
  HWY_NOINLINE void fit(int first, int last, Fit& best) const {
    Floats safe = load(&fitting[first][sb]);
    for (int part = first + 1; part <= last; ++part) safe = hn::Min(safe, load(&fitting[part][sb]));
    best = {splat(kImpossible), safe};
    const Floats half_steps = hn::Max(load(steps), splat(1.0F)) * splat(0.5F);
    for (int offset = trials.first_scalefactor; offset <= trials.last_scalefactor; ++offset) {
      const Floats index = legal_scalefactor(safe + splat(static_cast<float>(offset)));
      const Floats step = scalefactor_of(index) / half_steps;
      const Floats scale = splat(1.0F) / step;
      Floats error = part_error(first, step, scale);
      for (int part = first + 1; part <= last; ++part) error = error + part_error(part, step, scale);
      best.scalefactor = hn::IfThenElse(error < best.error, index, best.scalefactor);
      best.error = hn::Min(error, best.error);
    }
  }
};

/// Sets a row's bits and distortion. Where `steps` is 0 there is no such option.
HWY_INLINE void store_option(const Source& source, const CostRule& rule, int sb, Floats steps, Floats sample_bits,
                             int scalefactors, Floats error, int row, Options& options) {
  const Floats channels = load(&source.channels[sb]);
  const Floats distortion = power(error + load(&source.fixed_error[sb]), rule.noise_exponent);
  const Floats side_bits = splat(static_cast<float>(scalefactor_bits(rule.parts, scalefactors)));
  store(hn::MulAdd(channels, side_bits, sample_bits), &options.bits[row][sb]);
  store(hn::IfThenElse(steps * channels > splat(0.0F), distortion, splat(kImpossible)), &options.distortion[row][sb]);
}

/// Fills the rows from `row` on for one allocation: with one scalefactor, and in Layer II with two and three.
void try_allocation(const Trial& trial, const float* sample_bits, int row, Options& options) {
  const int sb = trial.sb;
  const auto keep = [&](int count, Floats error, Floats first, Floats second, Floats third) HWY_ATTR {
    const int at = row + count - 1;
    store_option(trial.source, trial.rule, sb, load(trial.steps), load(sample_bits), count, error, at, options);
    store(first, &options.scalefactor[at][0][sb]);
    store(second, &options.scalefactor[at][1][sb]);
    store(third, &options.scalefactor[at][2][sb]);
  };
  Fit all;
  trial.fit(0, trial.rule.parts - 1, all);
  keep(1, all.error, all.scalefactor, all.scalefactor, all.scalefactor);
  if (trial.rule.parts == 1) return;

  Fit own[3], early, late;
  for (int part = 0; part < 3; ++part) trial.fit(part, part, own[part]);
  trial.fit(0, 1, early);
  trial.fit(1, 2, late);
  const auto is_early = early.error + own[2].error < own[0].error + late.error;
  keep(2, hn::Min(early.error + own[2].error, own[0].error + late.error),
       hn::IfThenElse(is_early, early.scalefactor, own[0].scalefactor),
       hn::IfThenElse(is_early, early.scalefactor, late.scalefactor),
       hn::IfThenElse(is_early, own[2].scalefactor, late.scalefactor));
  keep(3, own[0].error + own[1].error + own[2].error, own[0].scalefactor, own[1].scalefactor, own[2].scalefactor);
}

void begin_options(const Source& source, int rows, Options& options) {
  options.rows = rows;
  options.bits[0] = options.allocation[0] = {};
  options.distortion[0] = source.dropped;
}

}  // namespace

void measure_source(const Slot* weights, const CostRule& rule, Source& source) {
  const auto parts = static_cast<float>(rule.parts);
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    Floats lost = splat(0.0F);
    for (int part = 0; part < rule.parts; ++part) {
      Floats energy = splat(0.0F);
      for (int s = part * kPartSlots; s < (part + 1) * kPartSlots; ++s)
        energy = hn::MulAdd(load(&source.samples[s][sb]), load(&source.samples[s][sb]), energy);
      // Exact when all parts are equally distorted.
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
  begin_options(source, std::size(lanes.steps), options);
  Slot fitting[3];
  fit_scalefactors(source, rule.parts, fitting);
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    Floats error_of_one_step = splat(0.0F);  // twelve samples, each with a twelfth of the step squared
    for (int part = 0; part < rule.parts; ++part) {
      const Floats range = scalefactor_of(load(&fitting[part][sb])) * splat(2.0F);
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

void try_options(const Source& source, const CostRule& rule, const AllocationLanes& lanes, const Slot& likely,
                 const Trials& trials, Options& options) {
  const int allocations = trials.fewer_steps + 1 + trials.more_steps;
  begin_options(source, 1 + allocations * rule.parts, options);
  Slot fitting[3];
  fit_scalefactors(source, rule.parts, fitting);
  for (int i = 0, row = 1; i < allocations; ++i, row += rule.parts) {
    Slot steps{};
    Slot sample_bits{};
    for (int sb = 0; sb < kSubbands; ++sb) {
      const int allocation = std::max(static_cast<int>(likely[sb]) - trials.fewer_steps, 1) + i;
      const bool is_near = allocation <= static_cast<int>(likely[sb]) + trials.more_steps;
      if (is_near && allocation < std::ssize(lanes.steps) && source.channels[sb] > 0) {
        steps[sb] = lanes.steps[allocation][sb];
        sample_bits[sb] = lanes.sample_bits[allocation][sb];
      }
      options.allocation[row][sb] = static_cast<float>(allocation);
    }
    for (int at = row; at < row + rule.parts; ++at) {
      options.allocation[at] = options.allocation[row];
      options.bits[at] = {};
      options.distortion[at].fill(kImpossible);
    }
    for (int sb = 0; sb < kSubbands; sb += kLanes) {
      if (largest(load(&steps[sb])) == 0) continue;
      try_allocation({source, rule, trials, fitting, sb, &steps[sb]}, &sample_bits[sb], row, options);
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

HWY_EXPORT(measure_source);
HWY_EXPORT(estimate_options);
HWY_EXPORT(try_options);
HWY_EXPORT(choose_options);

AllocationLanes::AllocationLanes(const SubbandLayout& layout) : table(layout.table) {
  for (int sb = 0; sb < layout.sblimit; ++sb) {
    for (int allocation = 1; allocation < layout.choices(sb).count; ++allocation) {
      const Quantizer& quantizer = layout.quantizer(sb, allocation);
      steps[allocation][sb] = static_cast<float>(quantizer.steps);
      sample_bits[allocation][sb] = static_cast<float>(layout.sample_bits(quantizer));
    }
  }
}

void measure_source(const Slot* weights, const CostRule& rule, Source& source) {
  HWY_DYNAMIC_DISPATCH(measure_source)(weights, rule, source);
}

void estimate_options(const Source& source, const CostRule& rule, const AllocationLanes& lanes, Options& options) {
  HWY_DYNAMIC_DISPATCH(estimate_options)(source, rule, lanes, options);
}

void try_options(const Source& source, const CostRule& rule, const AllocationLanes& lanes, const Slot& likely,
                 const Trials& trials, Options& options) {
  HWY_DYNAMIC_DISPATCH(try_options)(source, rule, lanes, likely, trials, options);
}

void choose_options(const Options& options, float lambda, Choice& choice) {
  HWY_DYNAMIC_DISPATCH(choose_options)(options, lambda, choice);
}

}  // namespace sone::mpa::layer12
#endif
