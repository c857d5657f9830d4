#include "encoder/aac/trellis.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "encoder/aac/code_lengths.h"
#include "encoder/aac/quick_search.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/aac/trellis.cpp"
#include <hwy/foreach_target.h>

#include "encoder/search/rounding-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::aac::HWY_NAMESPACE {
namespace {

using namespace search::HWY_NAMESPACE;
using search::kTrials;
using search::TrialValues;
using Stage = Trellis::Stage;
using CodebookCosts = std::array<TrialValues, Trellis::kCodebooks>;

constexpr float kImpossible = search::LengthRow::kImpossible;
/// Above any real cost of a band, yet small enough for single bits to count beside it.
constexpr float kCostCeiling = kImpossible / 8;
constexpr uint32_t kQuadCodebooks = 0x01E;
constexpr uint32_t kPairCodebooks = 0xFE0;
/// The trial that has the expected scalefactor.
constexpr int kMiddleTrial = 3;
/// Then any two bands' trials are within the range of the scalefactor code.
constexpr int kMaxSpread = kMaxScalefactorDelta - (kTrials - 1);

/// Calls visit(codebook) for each bit of a set.
template <class Visit>
HWY_INLINE void for_each_codebook(uint32_t set, Visit visit) {
  for (; set != 0; set &= set - 1) visit(std::countr_zero(set));
}

class ChannelSearch {
 public:
  ChannelSearch(const ChannelTarget& target, const BandLayout& layout, const SearchSettings& settings, Trellis& trellis)
      : target_(target),
        layout_(layout),
        settings_(settings),
        tuning_(settings.tuning),
        trellis_(trellis),
        count_(layout.count()),
        section_bits_(layout.section_bits()) {
    prepare_lines(target.lines.data(), layout.edges[count_], trellis.forms);
    search::survey_bands(target.terms, settings.log2_lambda, tuning_, trellis.outlook);
    place_trials();
  }

  void search(ChannelCoding& coding) {
    alignas(32) CodebookCosts costs;
    for (int band = 0; const int windows : layout_.info.window_group_length) {
      for (int sfb = 0; sfb < layout_.info.max_sfb; ++sfb, ++band)
        advance(band, sfb == 0, price_band(band, windows, costs), costs);
    }
    trace_back();
    for (int band = 0; band < count_; ++band) {
      const Stage& stage = trellis_.stages[band];
      int value = stage.first_scalefactor + stage.trial;
      if (stage.codebook == kNoiseCodebook) value = stage.noise_energy;
      if (is_intensity(stage.codebook)) value = *target_.intensity_position[band];
      coding.bands[band] = {stage.codebook, value};
      quantise(band, coding.magnitudes.data());
    }
  }

 private:
  search::BandView view(int band) const {
    return {trellis_.forms, target_.terms, trellis_.outlook, band, layout_.edges[band], layout_.width(band)};
  }

  /// Centres each band's trials on its expected step, drawn a little towards its neighbours'.
  void place_trials() {
    constexpr float kMostPull = 1.5F;
    const search::BandOutlook& outlook = trellis_.outlook;
    search::BandValues log2_energy;
    for (int band = 0; band < count_; band += kLanes)
      store(safe_log2(load(&target_.terms.energy[band])), &log2_energy[band]);

    std::array<int, search::kMaxBands> tried;
    search::BandValues steps;
    int tried_count = 0;
    for (int band = 0; band < count_; ++band) {
      const float uncoded = std::min(outlook.dropped[band], outlook.substituted[band]);
      const bool is_hopeless =
          uncoded < tuning_.hopeless_bits * target_.terms.lines[band] || target_.intensity_position[band];
      trellis_.stages[band].is_hopeless = is_hopeless;
      tried[tried_count] = band;
      steps[tried_count] = std::min(outlook.step[band], 2 * log2_energy[band]);  // any larger step leaves only zeros
      tried_count += is_hopeless ? 0 : 1;
    }

    int highest = 0;
    for (int i = 0; i < tried_count; ++i) {
      const float around = (steps[std::max(i - 1, 0)] + steps[i] + steps[std::min(i + 1, tried_count - 1)]) / 3;
      const float lowest = std::clamp(around, steps[i] - kMostPull, steps[i] + kMostPull) - kMiddleTrial;
      const float scalefactor = std::max(lowest + kScalefactorOffset, finest_scalefactor(log2_energy[tried[i]]));
      const int first =
          static_cast<int>(std::lrint(std::clamp<float>(scalefactor, 0, kMaxScalefactor - (kTrials - 1))));
      trellis_.stages[tried[i]].first_scalefactor = first;
      highest = std::max(highest, first);
    }
    int carried = tried_count > 0 ? trellis_.stages[tried[0]].first_scalefactor : 0;
    for (int band = 0; band < count_; ++band) {
      Stage& stage = trellis_.stages[band];
      carried = stage.first_scalefactor =
          std::max(stage.is_hopeless ? carried : stage.first_scalefactor, highest - kMaxSpread);
    }
  }

  /// An escape sequence for a magnitude of 2^n or more takes 2n - 3 bits (9.3).
  void add_escape_bits(int lines, TrialValues& bits) const {
    for (int lane = 0; lane < kTrials; lane += kLanes) {
      Ints total = splat(0);
      for (int i = 0; i < lines; ++i) {
        const Ints magnitude = load(&trellis_.trial_magnitudes[i][lane]);
        const Ints exponent =
            hn::ShiftRight<23>(hn::BitCast(IntTag(), hn::ConvertTo(FloatTag(), magnitude))) - splat(127);
        total = total + hn::IfThenElseZero(magnitude > splat(15), exponent + exponent - splat(3));
      }
      store(load(&bits[lane]) + hn::ConvertTo(FloatTag(), total), &bits[lane]);
    }
  }

  /// The costs of the spectrum codebooks that can code some trial; returns their set.
  uint32_t price_trials(int band, CodebookCosts& costs) {
    Stage& stage = trellis_.stages[band];
    const int lines = layout_.width(band);
    try_steps(view(band), gains_ + stage.first_scalefactor, tuning_, trellis_.trial_magnitudes, stage.trials);
    uint32_t set = kPairCodebooks;
    count_bits<2, 7>(trellis_.trial_magnitudes, lines, lengths_.pairs.data(), &costs[kFirstPairCodebook]);
    if (stage.trials.largest.front() > 15) add_escape_bits(lines, costs[kEscapeCodebook]);
    if (stage.trials.largest.back() <= 2) {
      count_bits<4, 4>(trellis_.trial_magnitudes, lines, lengths_.quads.data(), &costs[kFirstQuadCodebook]);
      set |= kQuadCodebooks;
    }
    for (int lane = 0; lane < kTrials; lane += kLanes) {
      const Floats distortion = hn::Min(load(&stage.trials.distortion[lane]), splat(kCostCeiling));
      for_each_codebook(set, [&](int codebook) HWY_ATTR {
        store(load(&costs[codebook][lane]) + distortion, &costs[codebook][lane]);
      });
    }
    return set;
  }

  /// A hopeless band may still stay in its neighbours' section, with all its values zero.
  uint32_t price_silence(int band, float dropped, CodebookCosts& costs) const {
    constexpr int kWidestWorthBridging = 32;
    const int lines = layout_.width(band);
    if (lines > kWidestWorthBridging) return 0;
    uint32_t set = 0;
    for (const int codebook : {1, 3, 5, 7, 9}) {
      const bool is_quad = codebook < kFirstPairCodebook;
      const float bits = is_quad ? lengths_.quads[0].bits[codebook - kFirstQuadCodebook] / 4
                                 : lengths_.pairs[0].bits[codebook - kFirstPairCodebook] / 2;
      costs[codebook].fill(dropped + bits * static_cast<float>(lines));
      set |= 1U << codebook;
    }
    return set;
  }

  /// What each codebook and trial costs in this band alone; returns the set of possible codebooks. Those without a
  /// scalefactor get back the bit that advance() charges for keeping it.
  uint32_t price_band(int band, int windows, CodebookCosts& costs) {
    Stage& stage = trellis_.stages[band];
    const float kept = lengths_.delta_bits(0);
    if (const auto position = target_.intensity_position[band]) {
      costs[kIntensityInPhase].fill(-kept);
      return 1U << kIntensityInPhase;
    }
    const float dropped = std::min(trellis_.outlook.dropped[band], 2 * kCostCeiling);
    uint32_t set = stage.is_hopeless ? price_silence(band, dropped, costs) : price_trials(band, costs);
    costs[kZeroCodebook].fill(dropped - kept);
    set |= 1U << kZeroCodebook;

    const float substituted = trellis_.outlook.substituted[band];
    if (substituted < dropped + section_bits_ && substituted < kCostCeiling) {
      stage.noise_energy = noise_energy_of(target_.terms.energy[band], windows);
      costs[kNoiseCodebook].fill(
          substituted + lengths_.delta_bits(stage.noise_energy - last_noise_energy_.value_or(stage.noise_energy - 1)) -
          kept);
      last_noise_energy_ = stage.noise_energy;
      set |= 1U << kNoiseCodebook;
    }
    return set;
  }

  /// Element j is the price of going from trial 0 of the band before to trial j; element j - i that from trial i.
  const float* delta_bits_into(int band) const {
    const int jump = trellis_.stages[band].first_scalefactor - trellis_.stages[band - 1].first_scalefactor;
    return &lengths_.scalefactor_deltas[kMaxScalefactorDelta + jump];
  }

  /// The least cost of arriving in some trials, from any trial of the band before.
  static HWY_INLINE Floats arrive(const TrialValues& before, const float* delta_bits) {
    Floats even = splat(before[0]) + load(delta_bits);
    Floats odd = splat(before[1]) + load(delta_bits - 1);
    for (int from = 2; from < kTrials; from += 2) {
      even = hn::Min(even, splat(before[from]) + load(delta_bits - from));
      odd = hn::Min(odd, splat(before[from + 1]) + load(delta_bits - from - 1));
    }
    return hn::Min(even, odd);
  }

  /// One step of the Viterbi search.
  void advance(int band, bool starts_group, uint32_t possible, const CodebookCosts& costs) {
    Stage& stage = trellis_.stages[band];
    const Stage* before = band > 0 ? &trellis_.stages[band - 1] : nullptr;
    const uint32_t continuing = starts_group ? 0 : before->live;
    const Floats section = splat(section_bits_);
    // Costs are kept near zero, where single bits still count.
    const Floats base = splat(before != nullptr ? *std::ranges::min_element(before->least) : 0.0F);
    uint32_t live = 0;
    for (int lane = 0; lane < kTrials; lane += kLanes) {
      const float* delta_bits = before != nullptr ? delta_bits_into(band) + lane : nullptr;
      const Floats new_section = before != nullptr ? arrive(before->least, delta_bits) + section : section;
      Floats least = splat(kImpossible);
      for_each_codebook(possible, [&](int codebook) HWY_ATTR {
        const Floats arrival = (continuing >> codebook & 1) != 0
                                   ? hn::Min(new_section, arrive(before->costs[codebook], delta_bits))
                                   : new_section;
        const Floats cost = arrival - base + load(&costs[codebook][lane]);
        store(cost, &stage.costs[codebook][lane]);
        least = hn::Min(least, cost);
      });
      store(least, &stage.least[lane]);
      // A codebook that is a whole section's price behind can as well be entered anew.
      for_each_codebook(possible, [&](int codebook) HWY_ATTR {
        live |= static_cast<uint32_t>(!hn::AllFalse(FloatTag(), load(&stage.costs[codebook][lane]) < least + section))
                << codebook;
      });
    }
    stage.live = live;
  }

  static int best_codebook(const Stage& stage, int trial) {
    int best = std::countr_zero(stage.live);
    for_each_codebook(stage.live, [&](int codebook) {
      best = stage.costs[codebook][trial] < stage.costs[best][trial] ? codebook : best;
    });
    return best;
  }

  struct Origin {
    float cost;
    int trial;
  };

  static Origin best_origin(const TrialValues& before, const float* delta_bits) {
    Origin best{before[0] + delta_bits[0], 0};
    for (int from = 1; from < kTrials; ++from) {
      const float cost = before[from] + delta_bits[-from];
      best.trial = cost < best.cost ? from : best.trial;
      best.cost = std::min(cost, best.cost);
    }
    return best;
  }

  void trace_back() {
    Stage& last = trellis_.stages[count_ - 1];
    last.trial = static_cast<int>(std::ranges::min_element(last.least) - last.least.begin());
    last.codebook = best_codebook(last, last.trial);
    for (int band = count_ - 1; band > 0; --band) {
      const Stage& stage = trellis_.stages[band];
      Stage& before = trellis_.stages[band - 1];
      const float* delta_bits = delta_bits_into(band) + stage.trial;
      const Origin switched = best_origin(before.least, delta_bits);
      if ((before.live >> stage.codebook & 1) != 0 && band % layout_.info.max_sfb != 0) {
        const Origin kept = best_origin(before.costs[stage.codebook], delta_bits);
        if (kept.cost <= switched.cost + section_bits_) {
          before.trial = kept.trial;
          before.codebook = stage.codebook;
          continue;
        }
      }
      before.trial = switched.trial;
      before.codebook = best_codebook(before, switched.trial);
    }
  }

  template <int kDimension>
  void improve_rounding(int band, float gain, const search::LengthRow* rows, int column, int32_t* magnitudes) {
    // Only between 0 and 1: among larger values, both judges prefer the fixed offset.
    constexpr int kLargest = 1;
    const Stage& stage = trellis_.stages[band];
    round_by_cost(view(band), gain, DistortionSlope(view(band), stage.trials, stage.trial, tuning_), kLargest, tuning_,
                  magnitudes, [=](int line, int magnitude) HWY_ATTR {
                    return more_tuple_bits<kDimension>(magnitudes, line, magnitude, rows, column);
                  });
  }

  void quantise(int band, int32_t* magnitudes) {
    const Stage& stage = trellis_.stages[band];
    if (stage.is_hopeless || !has_spectral_data(stage.codebook)) {
      for (int i = layout_.edges[band]; i < layout_.edges[band + 1]; i += kLanes) store(splat(0), magnitudes + i);
      return;
    }
    const float gain = gains_[stage.first_scalefactor + stage.trial];
    quantise_band(view(band), gain, tuning_, magnitudes);
    if (settings_.round_by_cost && stage.codebook >= kFirstPairCodebook) {
      improve_rounding<2>(band, gain, lengths_.pairs.data(), stage.codebook - kFirstPairCodebook, magnitudes);
    } else if (settings_.round_by_cost) {
      improve_rounding<4>(band, gain, lengths_.quads.data(), stage.codebook - kFirstQuadCodebook, magnitudes);
    }
  }

  const ChannelTarget& target_;
  const BandLayout& layout_;
  const SearchSettings& settings_;
  const Tuning& tuning_;
  Trellis& trellis_;
  const int count_;
  const float section_bits_;  // sect_cb and sect_len
  const CodeLengths& lengths_ = code_lengths();
  const float* gains_ = search::companded_gains() - kScalefactorOffset;  // by scalefactor
  std::optional<int> last_noise_energy_;
};

}  // namespace

void trellis_search(const ChannelTarget& target, const BandLayout& layout, const SearchSettings& settings,
                    Trellis& trellis, ChannelCoding& coding) {
  ChannelSearch(target, layout, settings, trellis).search(coding);
  if (settings.round_by_cost) aac::choose_sections(layout, coding);  // rounding may have let a smaller codebook in
}

}  // namespace sone::aac::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::aac {

HWY_EXPORT(trellis_search);

void trellis_search(const ChannelTarget& target, const BandLayout& layout, const SearchSettings& settings,
                    Trellis& trellis, ChannelCoding& coding) {
  HWY_DYNAMIC_DISPATCH(trellis_search)(target, layout, settings, trellis, coding);
}

}  // namespace sone::aac
#endif
