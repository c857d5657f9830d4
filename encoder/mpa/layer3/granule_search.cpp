#include "encoder/mpa/layer3/granule_search.h"

#include <algorithm>
#include <cmath>

#include "encoder/search/rounding.h"

namespace sone::mpa::layer3 {
namespace {

using search::kTrials;

constexpr int kLeastStep = StepCosts::kGains - kGainOfUnitStep;
constexpr int kMostStep = kMaxGlobalGain - kGainOfUnitStep;
/// A quick search tries only this many global gains. The fastest effort starts this far below the highest trial.
constexpr int kFewGains = 8;
constexpr int kFastGainCut = 4;
/// A line of a silent piece takes at least this much, unless all above it are silent too.
constexpr float kLeastZeroBits = 0.25F;
/// The columns that stand for count1 tables A and B in the trials.
constexpr std::array<int, 2> kCount1Columns = {0, 2};

class ChannelSearch {
 public:
  ChannelSearch(const StreamPlan& plan, const ChannelTarget& target, const Scalefactors* shareable,
                SearchMemory& memory, CodedChannel& coded)
      : plan_(plan),
        tuning_(plan.tuning),
        target_(target),
        pieces_(*target.pieces),
        shareable_(shareable),
        memory_(memory),
        coded_(coded),
        info_(coded.info),
        is_fast_(plan.config.effort == Effort::fast),
        is_best_(plan.config.effort == Effort::best) {}

  void run(float log2_lambda) {
    coded_ = {};
    info_.block_type = target_.block_type;
    search::estimate_bands(target_.terms, log2_lambda, tuning_, memory_.estimates);
    place_trials();
    search::prepare_lines(target_.lines.data(), pieces_.edges[end_], memory_.forms);
    if (is_fast_) {
      estimate_trials(target_.terms, tuning_, coded_pieces());
    } else {
      run_all_trials();
      drop_top();
    }
    if (end_ == 0) return;
    place_gains();
    choose_steps(is_fast_ ? RegionSplit::thirds : RegionSplit::best);
    if (!is_fast_) refine();
    finish();
  }

 private:
  PieceState& state(int piece) const { return memory_.pieces[piece]; }
  std::span<PieceState> coded_pieces() const { return std::span(memory_.pieces).first(end_); }
  search::BandView view(int piece) const {
    return {memory_.forms, target_.terms, memory_.estimates, piece, pieces_.edges[piece], pieces_.width(piece)};
  }
  bool is_in_top_band(int piece) const { return pieces_[piece].band >= pieces_.layout.scalefactor_count(); }

  /// Centres each piece's trials on its expected step, and finds the last piece that is worth trying.
  void place_trials() {
    constexpr float kStepOfLargestValue = 69;  // 4 log2(kMaxQuantised^(4/3)), rounded down
    const search::BandEstimates& estimates = memory_.estimates;
    for (int piece = 0, count = pieces_.count(); piece < count; ++piece) {
      PieceState& own = state(piece);
      own.dropped = std::min(estimates.dropped[piece], 2 * kCostCeiling);
      own.zero_bits = is_in_top_band(piece) ? 0 : kLeastZeroBits * pieces_.lines[piece];
      own.is_tried = own.dropped >= tuning_.hopeless_bits * pieces_.lines[piece];
      own.is_coded = false;
      if (!own.is_tried) continue;
      const float coarsest = 2 * estimates.log2_energy[piece];  // a coarser step gives only zeros
      own.finest_step = static_cast<int>(std::lrint(coarsest - kStepOfLargestValue + 1));
      const int expected = static_cast<int>(std::lrint(std::min(estimates.step[piece], coarsest)));
      own.first_step = std::clamp(std::max(expected - kMiddleTrial, own.finest_step), kLeastStep, kMostStep);
      end_ = piece + 1;
    }
  }

  /// Until the regions are known, each trial is priced in its own best table.
  void run_trials(int piece) const {
    PieceState& own = state(piece);
    search::try_steps(view(piece), gains_ + own.first_step, tuning_, memory_.trial_magnitudes, own.trials);
    count_table_bits(memory_.trial_magnitudes, pieces_.width(piece), own);
    own.bits = own.least_bits;
  }

  void run_all_trials() const {
    for (int piece = 0; piece < end_; ++piece) {
      if (state(piece).is_tried) run_trials(piece);
    }
  }

  /// Ends the coded lines where that costs least, if each piece could have its best step.
  void drop_top() {
    float saving = 0;
    float best_saving = 0;
    for (int piece = end_ - 1; piece >= 0 && saving > -kCostCeiling; --piece) {
      const PieceState& own = state(piece);
      float kept = own.dropped + kLeastZeroBits * pieces_.lines[piece];
      for (int trial = 0; trial < kTrials && own.is_tried; ++trial)
        kept = std::min(kept, own.trials.distortion[trial] + own.bits[trial]);
      saving += kept - own.dropped;
      if (saving > best_saving) end_ = piece;
      best_saving = std::max(saving, best_saving);
    }
  }

  /// Scalefactors only make steps finer, so the highest global gain worth trying is that of the coarsest trial. A short
  /// window whose trials all lie lower starts with the subblock_gain that covers the difference.
  void place_gains() {
    std::array<int, 3> tops = {kLeastStep, kLeastStep, kLeastStep};
    for (int piece = 0; piece < end_; ++piece) {
      int& top = tops[pieces_[piece].window];
      if (state(piece).is_tried) top = std::max(top, state(piece).first_step + kTrials - 1);
    }
    const int top = *std::ranges::max_element(tops);
    for (int window = 0; window < 3 && info_.is_short(); ++window)
      info_.subblock_gain[window] = std::min((top - tops[window]) / 8, kMaxSubblockGain);
    StepCosts& costs = memory_.step_costs;
    costs.top_step = std::clamp(top - (is_fast_ ? kFastGainCut : 0), kLeastStep, kMostStep);
    costs.gains = is_fast_ ? kFewGains : StepCosts::kGains;
    costs.used_bands = pieces_[end_ - 1].band + 1;
  }

  void fill_step_costs() const {
    StepCosts& costs = memory_.step_costs;
    const int first_column =
        StepCosts::kColumns - costs.gains - (info_.is_short() ? StepCosts::kReach : StepCosts::kLongReach);
    price_steps(pieces_, costs, first_column, tuning_.noise_exponent, coded_pieces());
    sum_step_costs(pieces_, coded_pieces(), first_column, costs);
  }

  /// Chooses the side information from the pieces' present costs, quantises, and finds the regions.
  void choose_steps(RegionSplit split) {
    fill_step_costs();
    choice_ = choose_scalefactors(plan_.header, memory_.step_costs, shareable_, info_);
    for (int piece = 0; piece < end_; ++piece) {
      PieceState& own = state(piece);
      const int band = pieces_[piece].band;
      own.step = step_of(info_, pieces_.layout.bands[band], choice_.scalefac[band]);
      own.is_coded = own.is_tried && own.cost_at(own.step - memory_.step_costs.step_of(0)) < own.silent_cost();
      chosen_gains_[piece] = own.is_coded ? gains_[own.step] : 0;
    }
    Magnitudes& magnitudes = memory_.magnitudes;
    search::quantise_companded(memory_.forms.companded.data(), std::span(pieces_.edges).first(end_ + 1), chosen_gains_,
                               tuning_.rounding_offset, magnitudes.data());
    std::fill(magnitudes.begin() + pieces_.edges[end_], magnitudes.end(), 0);
    code_ = choose_regions(magnitudes, pieces_.layout, split, info_);
  }

  /// Moves the trials of a piece whose step lies outside them, so that they reach it.
  void move_trials_to_step(int piece) const {
    PieceState& own = state(piece);
    if (own.step >= own.first_step && own.step < own.first_step + kTrials) return;
    own.first_step = std::max(own.step < own.first_step ? own.step - 1 : own.step + 2 - kTrials, own.finest_step);
    run_trials(piece);
  }

  /// Prices each piece with the table of the region that its middle lies in, or with its own best table and a charge
  /// for the change, which the next choice of regions may bring about.
  void adopt_tables() const {
    const std::array<int, 3> ends = region_ends(pieces_.layout, info_);
    for (int piece = 0, region = 0; piece < end_; ++piece) {
      PieceState& own = state(piece);
      if (!own.is_tried) continue;
      if (own.is_coded) move_trials_to_step(piece);
      while (region < 3 && ends[region] <= pieces_.edges[piece] + pieces_.width(piece) / 2) ++region;
      const int column = region < 3 ? std::max(lengths_.column_of_table[info_.table_select[region]], 0)
                                    : kCount1Columns[info_.count1table_select];
      const float change_bits = tuning_.mp3_table_change_bits;
#pragma omp simd
      for (int trial = 0; trial < kTrials; ++trial)
        own.bits[trial] = search::lower(own.column_bits[column][trial], own.least_bits[trial] + change_bits);
      const CodeLengths::Rows& rows = column < kHalfColumns ? lengths_.lower_half_with_count1 : lengths_.halves[1];
      if (!is_in_top_band(piece)) own.zero_bits = rows[0].bits[column % kHalfColumns] * pieces_.lines[piece] / 2;
    }
  }

  void improve_rounding() {
    const RegionCodes codes(memory_.magnitudes, pieces_.layout, info_, code_.count1);
    const search::BandValues step_sizes = search::step_sizes(chosen_gains_, end_);
    for (int piece = 0; piece < end_; ++piece) {
      const PieceState& own = state(piece);
      if (!own.is_coded) continue;
      move_trials_to_step(piece);
      const search::DistortionSlope slope(view(piece), own.trials, own.step - own.first_step, tuning_);
      search::round_by_cost(view(piece), {chosen_gains_[piece], step_sizes[piece], kEscape - 1}, slope, tuning_,
                            memory_.magnitudes.data(),
                            [&](int line, int magnitude) { return codes.more_bits(line, magnitude); });
    }
    code_ = choose_regions(memory_.magnitudes, pieces_.layout, is_best_ ? RegionSplit::best : RegionSplit::kept, info_);
  }

  void refine() {
    adopt_tables();
    if (!is_best_) {  // the new prices seldom move the global gain far
      StepCosts& costs = memory_.step_costs;
      costs.top_step = std::clamp(info_.global_gain - kGainOfUnitStep + kFewGains / 2, kLeastStep, kMostStep);
      costs.gains = kFewGains;
    }
    choose_steps(RegionSplit::best);
    improve_rounding();
  }

  void finish() const {
    if (code_.bits == 0) {
      info_ = {.block_type = target_.block_type};
      return;
    }
    info_.part2_3_length = choice_.part2_bits + code_.bits;
    coded_.part2_bits = choice_.part2_bits;
    coded_.scfsi = choice_.scfsi;
    coded_.data.scalefac = choice_.scalefac;
    coded_.data.count1 = code_.count1;
    apply_signs(memory_.magnitudes, target_.lines.data(), coded_.data);
  }

  const StreamPlan& plan_;
  const Tuning& tuning_;
  const ChannelTarget& target_;
  const Pieces& pieces_;
  const Scalefactors* shareable_;
  SearchMemory& memory_;
  CodedChannel& coded_;
  GranuleInfo& info_;
  const bool is_fast_;
  const bool is_best_;
  const CodeLengths& lengths_ = code_lengths();
  const float* gains_ = search::companded_gains();  // by step
  int end_ = 0;                                     // the pieces from here on are silent
  ScalefactorChoice choice_;
  search::BandValues chosen_gains_{};  // by piece; 0 if it is silent
  HuffmanCode code_{};
};

}  // namespace

void search_channel(const StreamPlan& plan, const ChannelTarget& target, float log2_lambda,
                    const Scalefactors* shareable, SearchMemory& memory, CodedChannel& coded) {
  ChannelSearch(plan, target, shareable, memory, coded).run(log2_lambda);
}

}  // namespace sone::mpa::layer3
