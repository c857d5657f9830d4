#include "encoder/aac/trellis.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "encoder/search/quantiser.h"

namespace sone::aac {
namespace {

using search::kTrials;
using search::TrialValues;

/// Above any real cost of a band, yet small enough for single bits to count beside it.
constexpr float kCostCeiling = search::LengthRow::kImpossible / 8;
/// The trial that has the expected scalefactor.
constexpr int kMiddleTrial = 3;
/// If the bands' first trials differ by no more than this, the scalefactor code reaches from any trial to any other.
constexpr int kMaxSpread = kMaxScalefactorDelta - (kTrials - 1);
/// How many steps a band's trials may move towards its neighbours'. More offers shorter scalefactor codes, and may
/// leave out the band's own best step.
constexpr float kMostPull = 1.5F;
/// A band of zeros up to this many lines wide may stay in its neighbours' section. Wider ones never gain by that.
constexpr int kWidestWorthBridging = 32;

/// The trial of the band before from which a state is reached at least cost.
struct Origin {
  float cost;
  int trial;
};

Origin best_origin(const TrialValues& before, const float* delta_bits) {
  Origin best{before[0] + delta_bits[0], 0};
  for (int from = 1; from < kTrials; ++from) {
    const float cost = before[from] + delta_bits[-from];
    best.trial = cost < best.cost ? from : best.trial;
    best.cost = std::min(cost, best.cost);
  }
  return best;
}

int best_codebook(const TrellisColumn& column, int trial) {
  int best = std::countr_zero(column.live);
  for_each_codebook(column.live, [&](int codebook) {
    best = column.costs[codebook][trial] < column.costs[best][trial] ? codebook : best;
  });
  return best;
}

class ChannelSearch {
 public:
  ChannelSearch(const ChannelTarget& target, const BandLayout& layout, float log2_lambda, const Tuning& tuning,
                Trellis& trellis)
      : target_(target),
        layout_(layout),
        log2_lambda_(log2_lambda),
        tuning_(tuning),
        trellis_(trellis),
        count_(layout.count()),
        section_bits_(layout.section_bits()) {}

  void run(ChannelCoding& coding) {
    search::prepare_lines(target_.lines.data(), layout_.edges[count_], trellis_.forms);
    search::estimate_bands(target_.terms, log2_lambda_, tuning_, trellis_.estimates);
    place_trials();
    price_bands();
    accumulate_paths(std::span(trellis_.columns).first(count_), section_bits_);
    trace_back();
    const search::BandValues gains = adopt_path(coding);
    search::quantise_companded(trellis_.forms.companded.data(), layout_.all_edges(), gains, tuning_.rounding_offset,
                               coding.magnitudes.data());
  }

 private:
  search::BandView view(int band) const {
    return {trellis_.forms, target_.terms, trellis_.estimates, band, layout_.edges[band], layout_.width(band)};
  }

  /// Centres each band's trials on its expected step, drawn a little towards its neighbours'. A band that is not tried
  /// takes the trials of the one before, so that a path can keep its scalefactor through it.
  void place_trials() {
    const search::BandEstimates& estimates = trellis_.estimates;
    std::array<int, search::kMaxBands> tried;
    search::BandValues steps;
    int tried_count = 0;
    for (int band = 0; band < count_; ++band) {
      const float uncoded = std::min(estimates.dropped[band], estimates.substituted[band]);
      const bool is_faint = uncoded < tuning_.hopeless_bits * target_.terms.lines[band];
      const bool is_tried = trellis_.bands[band].is_tried = !is_faint && !target_.intensity_position[band];
      tried[tried_count] = band;
      steps[tried_count] =
          std::min(estimates.step[band], 2 * estimates.log2_energy[band]);  // a coarser step gives only zeros
      tried_count += is_tried ? 1 : 0;
    }

    int highest = 0;
    for (int i = 0; i < tried_count; ++i) {
      const float around = (steps[std::max(i - 1, 0)] + steps[i] + steps[std::min(i + 1, tried_count - 1)]) / 3;
      const float lowest = std::clamp(around, steps[i] - kMostPull, steps[i] + kMostPull) - kMiddleTrial;
      const float scalefactor =
          std::max(lowest + kScalefactorOffset, finest_scalefactor(estimates.log2_energy[tried[i]]));
      const int first =
          static_cast<int>(std::lrint(std::clamp<float>(scalefactor, 0, kMaxScalefactor - (kTrials - 1))));
      trellis_.columns[tried[i]].first_scalefactor = first;
      highest = std::max(highest, first);
    }
    int carried = tried_count > 0 ? trellis_.columns[tried[0]].first_scalefactor : 0;
    for (int band = 0; band < count_; ++band) {
      int& first = trellis_.columns[band].first_scalefactor;
      carried = first = std::max(trellis_.bands[band].is_tried ? first : carried, highest - kMaxSpread);
    }
  }

  void price_bands() {
    for (int band = 0; const int windows : layout_.info.window_group_length) {
      for (int sfb = 0; sfb < layout_.info.max_sfb; ++sfb, ++band) {
        trellis_.columns[band].starts_group = sfb == 0;
        trellis_.columns[band].possible = 0;
        price_band(band, windows);
      }
    }
  }

  /// Finds what each codebook and trial costs in this band alone. The search charges every band for its scalefactor,
  /// so the codebooks that send none get back the price of keeping it.
  void price_band(int band, int windows) {
    const float kept = lengths_.delta_bits(0);
    if (target_.intensity_position[band]) return offer(band, kIntensityInPhase, -kept);

    const float dropped = std::min(trellis_.estimates.dropped[band], 2 * kCostCeiling);
    trellis_.bands[band].is_tried ? offer_trials(band) : offer_zeros(band, dropped);
    offer(band, kZeroCodebook, dropped - kept);

    const float substituted = trellis_.estimates.substituted[band];
    if (substituted < dropped + section_bits_ && substituted < kCostCeiling) {
      // A noise energy is coded as a difference from that of the noise band before. Which band that is depends on the
      // path, so the last one that could be noise is assumed.
      const int energy = trellis_.bands[band].noise_energy = noise_energy_of(target_.terms.energy[band], windows);
      offer(band, kNoiseCodebook,
            substituted + lengths_.delta_bits(energy - last_noise_energy_.value_or(energy - 1)) - kept);
      last_noise_energy_ = energy;
    }
  }

  /// Allows a codebook that costs the same with every scalefactor.
  void offer(int band, int codebook, float cost) const {
    trellis_.columns[band].costs[codebook].fill(cost);
    trellis_.columns[band].possible |= 1U << codebook;
  }

  /// Allows the spectrum codebooks, at the distortion and the bits of each trial.
  void offer_trials(int band) const {
    TrellisColumn& column = trellis_.columns[band];
    search::BandTrials& trials = trellis_.bands[band].trials;
    search::try_steps(view(band), gains_ + column.first_scalefactor, tuning_, trellis_.trial_magnitudes, trials);
    column.possible = count_trial_bits(trellis_.trial_magnitudes, layout_.width(band), trials, column.costs);
    TrialValues distortion;
#pragma omp simd
    for (int trial = 0; trial < kTrials; ++trial)
      distortion[trial] = search::lower(trials.distortion[trial], kCostCeiling);
    for_each_codebook(column.possible, [&](int codebook) {
#pragma omp simd
      for (int trial = 0; trial < kTrials; ++trial) column.costs[codebook][trial] += distortion[trial];
    });
  }

  /// Allows a band that is not tried to be coded as zeros, in the codebooks that have a short word for them. That can
  /// save two sections.
  void offer_zeros(int band, float dropped) const {
    const int lines = layout_.width(band);
    if (lines > kWidestWorthBridging) return;
    for (const int codebook : {1, 3, 5, 7, 9}) {
      const bool is_quad = codebook < kFirstPairCodebook;
      const float bits = is_quad ? lengths_.quads[0].bits[codebook - kFirstQuadCodebook] / 4
                                 : lengths_.pairs[0].bits[codebook - kFirstPairCodebook] / 2;
      offer(band, codebook, dropped + bits * static_cast<float>(lines));
    }
  }

  /// From the best state of the last band down, finds how each was reached: within its section, or from another.
  void trace_back() const {
    const TrellisColumn& last = trellis_.columns[count_ - 1];
    int trial = static_cast<int>(std::ranges::min_element(last.least) - last.least.begin());
    int codebook = best_codebook(last, trial);
    for (int band = count_ - 1;; --band) {
      trellis_.bands[band].trial = trial;
      trellis_.bands[band].codebook = codebook;
      if (band == 0) return;
      const TrellisColumn& column = trellis_.columns[band];
      const TrellisColumn& before = trellis_.columns[band - 1];
      const float* delta_bits = transition_bits(lengths_, before, column) + trial;
      const Origin switched = best_origin(before.least, delta_bits);
      if ((before.live >> codebook & 1) != 0 && !column.starts_group) {
        const Origin kept = best_origin(before.costs[codebook], delta_bits);
        if (kept.cost <= switched.cost + section_bits_) {
          trial = kept.trial;
          continue;
        }
      }
      trial = switched.trial;
      codebook = best_codebook(before, trial);
    }
  }

  /// Sets the codebooks and their values. Returns the gains to quantise with, 0 where a band has only zeros.
  search::BandValues adopt_path(ChannelCoding& coding) const {
    search::BandValues gains{};
    for (int band = 0; band < count_; ++band) {
      const Trellis::Band& chosen = trellis_.bands[band];
      int value = trellis_.columns[band].first_scalefactor + chosen.trial;
      if (chosen.is_tried && has_spectral_data(chosen.codebook)) gains[band] = gains_[value];
      if (chosen.codebook == kNoiseCodebook) value = chosen.noise_energy;
      if (is_intensity(chosen.codebook)) value = *target_.intensity_position[band];
      coding.bands[band] = {chosen.codebook, value};
    }
    return gains;
  }

  const ChannelTarget& target_;
  const BandLayout& layout_;
  const float log2_lambda_;
  const Tuning& tuning_;
  Trellis& trellis_;
  const int count_;
  const float section_bits_;  // sect_cb and sect_len
  const CodeLengths& lengths_ = code_lengths();
  const float* gains_ = search::companded_gains() - kScalefactorOffset;  // by scalefactor
  std::optional<int> last_noise_energy_;
};

}  // namespace

void trellis_search(const ChannelTarget& target, const BandLayout& layout, float log2_lambda, const Tuning& tuning,
                    Trellis& trellis, ChannelCoding& coding) {
  ChannelSearch(target, layout, log2_lambda, tuning, trellis).run(coding);
}

}  // namespace sone::aac
