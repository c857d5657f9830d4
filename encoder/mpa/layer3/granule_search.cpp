#include "encoder/mpa/layer3/granule_search.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "codec/mpa/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer3/granule_search.cpp"
#include <hwy/foreach_target.h>

#include "encoder/search/rounding-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer3::HWY_NAMESPACE {
namespace {

using namespace search::HWY_NAMESPACE;
using search::kTrials;
using PieceState = SearchMemory::PieceState;

/// The trial that has the expected step.
constexpr int kMiddleTrial = 4;
constexpr int kLeastStep = StepCosts::kGains - kGainOfUnitStep;
constexpr int kMostStep = kMaxGlobalGain - kGainOfUnitStep;
/// The fastest effort tries only this many global gains, and starts this far below the highest trial.
constexpr int kFastGains = 8;
constexpr int kFastGainCut = 4;
/// Above any real cost of a piece, yet small enough for single bits to count beside it.
constexpr float kCostCeiling = 1e5F;
/// One step finer makes a large value 2^(3/16) times as large, and its noise 2^(3/8) times as small.
constexpr float kBitsPerStep = 3.0F / 16;
constexpr float kLog2NoisePerStep = 3.0F / 8;
/// A line of a silent piece takes at least this much, unless all above it are silent too.
constexpr float kLeastZeroBits = 0.25F;
/// The columns that stand for count1 tables A and B in the trials.
constexpr std::array<int, 2> kCount1Columns = {0, 2};

class ChannelSearch {
 public:
  ChannelSearch(const StreamPlan& plan, const ChannelTarget& target, const Sharing& sharing, SearchMemory& memory,
                CodedChannel& coded)
      : plan_(plan),
        tuning_(plan.tuning),
        target_(target),
        pieces_(*target.pieces),
        sharing_(sharing),
        memory_(memory),
        coded_(coded),
        info_(coded.info),
        is_fast_(plan.config.effort == Effort::fast) {}

  void run(float log2_lambda) {
    coded_ = {};
    info_.block_type = target_.block_type;
    search::survey_bands(target_.terms, log2_lambda, tuning_, memory_.outlook);
    place_trials();
    prepare_lines(target_.lines.data(), pieces_.edges[end_], memory_.forms);
    is_fast_ ? guess_trials() : run_all_trials();
    if (end_ == 0) return;
    place_gains();
    choose_steps();
    if (!is_fast_) refine();
    finish();
  }

  /// As it was before single lines were rounded.
  float cost() const {
    float total = unrounded_bits_;
    for (int piece = 0; piece < pieces_.count() && !is_fast_; ++piece) {
      const PieceState& own = state(piece);
      total += own.is_coded ? own.trials.distortion[own.step - own.first_step] : own.dropped;
    }
    return total;
  }

 private:
  PieceState& state(int piece) const { return memory_.pieces[piece]; }
  search::BandView view(int piece) const {
    return {memory_.forms, target_.terms, memory_.outlook, piece, pieces_.edges[piece], pieces_.width(piece)};
  }
  bool is_in_top_band(int piece) const { return pieces_[piece].band >= pieces_.layout.scalefactor_count(); }

  /// Centres each piece's trials on its expected step, and finds the last piece that is worth trying.
  void place_trials() {
    constexpr float kStepOfLargestValue = 69;  // 4 log2(kMaxQuantized^(4/3)), rounded down
    search::BandValues levels;  // the step at which a line with all the piece's energy would be quantised to 1
    for (int piece = 0; piece < pieces_.count(); piece += kLanes)
      store(safe_log2(load(&target_.terms.energy[piece])) * splat(2.0F), &levels[piece]);
    for (int piece = 0; piece < pieces_.count(); ++piece) {
      PieceState& own = state(piece);
      own.dropped = std::min(memory_.outlook.dropped[piece], 2 * kCostCeiling);
      own.zero_bits = is_in_top_band(piece) ? 0 : kLeastZeroBits * pieces_.lines[piece];
      own.is_hopeless = own.dropped < tuning_.hopeless_bits * pieces_.lines[piece];
      own.is_coded = false;
      if (own.is_hopeless) continue;
      own.finest_step = static_cast<int>(std::lrint(levels[piece] - kStepOfLargestValue + 1));
      const int expected = static_cast<int>(std::lrint(std::min(memory_.outlook.step[piece], levels[piece])));
      own.first_step = std::clamp(std::max(expected - kMiddleTrial, own.finest_step), kLeastStep, kMostStep);
      end_ = piece + 1;
    }
  }

  /// In place of trials: the distortion at which the cost is least if values are large, and an estimate of the bits.
  void guess_trials() const {
    const float distortion = kBitsPerStep / (std::numbers::ln2_v<float> * log2_growth_);  // a line
    for (int lane = 0; lane < kTrials; lane += kLanes) {
      const Floats distortions =
          splat(distortion) * fast_exp2(hn::Iota(FloatTag(), lane - kMiddleTrial) * splat(log2_growth_));
      for (int piece = 0; piece < end_; ++piece) {
        PieceState& own = state(piece);
        if (own.is_hopeless) continue;
        const float lines = pieces_.lines[piece];
        const Floats mean = splat(target_.terms.companded_sum[piece] / lines) * load(gains_ + own.first_step + lane);
        store(splat(lines) * distortions, &own.trials.distortion[lane]);
        store(splat(lines / 2) * fast_log2(hn::MulAdd(mean * mean, splat(tuning_.mp3_bit_estimate), splat(1.0F))),
              &own.bits[lane]);
      }
    }
  }

  void run_trials(int piece) const {
    PieceState& own = state(piece);
    const int lines = pieces_.width(piece);
    try_steps(view(piece), gains_ + own.first_step, tuning_, memory_.trial_magnitudes, own.trials);
    if (own.trials.largest.back() <= kLargestOfLowerHalf) {
      count_bits<2, kHalfColumns>(memory_.trial_magnitudes, lines, lengths_.lower_half_with_count1.data(),
                                  &own.column_bits[0]);
    } else {
      for (int column = 0; column < kHalfColumns; ++column) own.column_bits[column].fill(kUncodable);
    }
    count_bits<2, kHalfColumns>(memory_.trial_magnitudes, lines, lengths_.halves[1].data(),
                                &own.column_bits[kHalfColumns]);
    for (int lane = 0; lane < kTrials; lane += kLanes) {
      const Floats linbits =
          hn::Floor(fast_log2(hn::Max(load(&own.trials.largest[lane]) - splat(kEscape - 0.5F), splat(1.5F)))) +
          splat(1.0F);
      for (int column = kFirstEscapeColumn; column < kEscapeCountColumn; ++column) {
        const Floats each = hn::Max(linbits, splat(static_cast<float>(kPairTables[kColumnTables[column]].linbits)));
        store(hn::MulAdd(each, load(&own.column_bits[kEscapeCountColumn][lane]), load(&own.column_bits[column][lane])),
              &own.column_bits[column][lane]);
      }
      Floats least = load(&own.column_bits[0][lane]);
      for (int column = 1; column < kEscapeCountColumn; ++column)
        least = hn::Min(least, load(&own.column_bits[column][lane]));
      store(least, &own.least_bits[lane]);
      store(least, &own.bits[lane]);
    }
  }

  void run_all_trials() {
    for (int piece = 0; piece < end_; ++piece) {
      if (!state(piece).is_hopeless) run_trials(piece);
    }
    drop_top();
  }

  /// Ends the coded lines where that costs least, if each piece could have its best step.
  void drop_top() {
    float saving = 0;
    float best_saving = 0;
    for (int piece = end_ - 1; piece >= 0 && saving > -kCostCeiling; --piece) {
      const PieceState& own = state(piece);
      float kept = own.dropped + kLeastZeroBits * pieces_.lines[piece];
      for (int trial = 0; trial < kTrials && !own.is_hopeless; ++trial)
        kept = std::min(kept, own.trials.distortion[trial] + own.bits[trial]);
      saving += kept - own.dropped;
      if (saving > best_saving) end_ = piece;
      best_saving = std::max(saving, best_saving);
    }
  }

  /// No global gain need be above every piece's trials; a quieter window starts with its subblock_gain below that.
  void place_gains() {
    std::array<int, 3> tops = {kLeastStep, kLeastStep, kLeastStep};
    for (int piece = 0; piece < end_; ++piece) {
      int& top = tops[pieces_[piece].window];
      if (!state(piece).is_hopeless) top = std::max(top, state(piece).first_step + kTrials - 1);
    }
    const int top = *std::ranges::max_element(tops);
    for (int window = 0; window < 3 && info_.is_short(); ++window)
      info_.subblock_gain[window] = std::min((top - tops[window]) / 8, kMaxSubblockGain);
    StepCosts& costs = memory_.step_costs;
    costs.top_step = std::clamp(top - (is_fast_ ? kFastGainCut : 0), kLeastStep, kMostStep);
    costs.gains = is_fast_ ? kFastGains : StepCosts::kGains;
    costs.used_bands = pieces_[end_ - 1].band + 1;
  }

  /// The costs of some columns beyond the trials, from the nearest trial as a quantiser of large values would go on.
  HWY_INLINE void extrapolate(int piece, int trial, int first_column, int end_column, float* costs) const {
    const PieceState& own = state(piece);
    const float bits_per_step = kBitsPerStep * pieces_.lines[piece];
    const Floats coarser = hn::Iota(FloatTag(), memory_.step_costs.step_of(first_column) - own.first_step - trial);
    const Floats least_bits = splat(own.zero_bits);
    Floats distortion = splat(own.trials.distortion[trial]) * fast_exp2(coarser * splat(log2_growth_));
    Floats bits = hn::NegMulAdd(coarser, splat(bits_per_step), splat(own.bits[trial]));
    for (int column = first_column; column < end_column; column += kLanes) {
      store(distortion + hn::Max(bits, least_bits), costs + column);
      distortion *= splat(growth_per_vector_);
      bits -= splat(bits_per_step * kLanes);
    }
  }

  /// What a piece costs if it is coded with the step of each column from `first_column` on.
  void price_steps(int piece, int first_column, float* costs) const {
    const PieceState& own = state(piece);
    const int lowest_step = memory_.step_costs.step_of(0);
    const int trial_column = own.first_step - lowest_step;
    const int first_coarser = std::clamp((trial_column + kLanes - 1) & -kLanes, first_column, StepCosts::kColumns);
    extrapolate(piece, 0, first_column, first_coarser, costs);
    extrapolate(piece, kTrials - 1, first_coarser, StepCosts::kColumns, costs);
    if (trial_column > -kTrials && trial_column < StepCosts::kColumns) {
      for (int lane = 0; lane < kTrials; lane += kLanes)
        store(load(&own.trials.distortion[lane]) + load(&own.bits[lane]), costs + trial_column + lane);
    }
    for (int column = first_column; column < std::min(own.finest_step - lowest_step, StepCosts::kColumns); ++column)
      costs[column] = 4 * kCostCeiling;
  }

  void fill_step_costs() {
    StepCosts& costs = memory_.step_costs;
    const int first_column =
        StepCosts::kColumns - costs.gains - (info_.is_short() ? StepCosts::kReach : StepCosts::kLongReach);
    for (int piece = 0; piece < end_; ++piece) {
      if (!state(piece).is_hopeless) price_steps(piece, first_column, &coded_costs_[piece][kTrials]);
    }
    for (int piece = 0; piece < end_; ++piece) {
      const PieceState& own = state(piece);
      float* row = costs.rows[pieces_[piece].band].data();
      const bool opens_band = piece == 0 || pieces_[piece].band != pieces_[piece - 1].band;
      const Floats silent = splat(own.dropped + own.zero_bits);
      for (int column = first_column; column < StepCosts::kColumns; column += kLanes) {
        const Floats cost = own.is_hopeless ? silent : hn::Min(load(&coded_costs_[piece][kTrials + column]), silent);
        store(opens_band ? cost : cost + load(row + column), row + column);
      }
    }
  }

  void add_second_granule() const {
    constexpr int kFirstColumn = StepCosts::kReach - StepCosts::kLongReach;
    StepCosts& costs = memory_.step_costs;
    const StepCosts& second = *sharing_.second_costs;
    const int shift = costs.top_step + sharing_.gain_change - second.top_step;
    for (int scfsi_band = 0; scfsi_band < 4; ++scfsi_band) {
      const int end = std::min({kScfsiBandEdges[scfsi_band + 1], costs.used_bands, second.used_bands});
      for (int band = kScfsiBandEdges[scfsi_band]; band < end && sharing_.wanted[scfsi_band]; ++band) {
        for (int column = kFirstColumn; column < StepCosts::kColumns; ++column)
          costs.rows[band][column] +=
              second.rows[band][std::clamp(column + shift, kFirstColumn, StepCosts::kColumns - 1)];
      }
    }
  }

  /// Chooses the side information from the pieces' present costs, quantises, and finds the regions.
  void choose_steps() {
    fill_step_costs();
    if (sharing_.second_costs != nullptr) add_second_granule();
    choice_ = choose_scalefactors(plan_.header, memory_.step_costs, sharing_.shareable, info_);
    int32_t* magnitudes = memory_.magnitudes.data();
    for (int piece = 0; piece < end_; ++piece) {
      PieceState& own = state(piece);
      const int band = pieces_[piece].band;
      own.step = step_of(info_, pieces_.layout.bands[band], choice_.scalefac[band]);
      own.is_coded = !own.is_hopeless && coded_costs_[piece][kTrials + own.step - memory_.step_costs.step_of(0)] <
                                             own.dropped + own.zero_bits;
      quantise_band(view(piece), own.is_coded ? gains_[own.step] : 0, tuning_, magnitudes);
    }
    std::fill(magnitudes + pieces_.edges[end_], magnitudes + memory_.magnitudes.size(), 0);
    code_ = choose_regions(memory_.magnitudes, pieces_.layout, !is_fast_, info_);
  }

  /// Moves the trials of a piece whose step lies outside them, so that they reach it.
  void cover_step(int piece) const {
    PieceState& own = state(piece);
    if (own.step >= own.first_step && own.step < own.first_step + kTrials) return;
    own.first_step = std::max(own.step < own.first_step ? own.step - 1 : own.step + 2 - kTrials, own.finest_step);
    run_trials(piece);
  }

  /// Prices each piece with the table of the region that its middle lies in.
  void adopt_tables() const {
    const std::array<int, 3> ends = region_ends(pieces_.layout, info_);
    for (int piece = 0, region = 0; piece < end_; ++piece) {
      PieceState& own = state(piece);
      if (own.is_hopeless) continue;
      if (own.is_coded) cover_step(piece);
      while (region < 3 && ends[region] <= pieces_.edges[piece] + pieces_.width(piece) / 2) ++region;
      const int column = region < 3 ? std::max(lengths_.column_of_table[info_.table_select[region]], 0)
                                    : kCount1Columns[info_.count1table_select];
      for (int lane = 0; lane < kTrials; lane += kLanes) {
        store(hn::Min(load(&own.column_bits[column][lane]),
                      load(&own.least_bits[lane]) + splat(tuning_.mp3_table_change_bits)),
              &own.bits[lane]);
      }
      const CodeLengths::Rows& rows = column < kHalfColumns ? lengths_.lower_half_with_count1 : lengths_.halves[1];
      if (!is_in_top_band(piece)) own.zero_bits = rows[0].bits[column % kHalfColumns] * pieces_.lines[piece] / 2;
    }
  }

  /// How many more bits a line takes with another magnitude, in the present regions.
  HWY_INLINE float more_bits(const std::array<int, 3>& ends, int line, int magnitude) const {
    const int32_t* magnitudes = memory_.magnitudes.data();
    if (line < ends[2]) {
      const int column = lengths_.column_of_table[info_.table_select[(line >= ends[0]) + (line >= ends[1])]];
      return column < 0 ? kUncodable
                        : more_tuple_bits<2>(magnitudes, line, magnitude, lengths_.halves[column / kHalfColumns].data(),
                                             column % kHalfColumns);
    }
    if (magnitude > 1 || line >= ends[2] + 4 * code_.count1) return kUncodable;
    const int place = (line - ends[2]) & 3;
    const int32_t* quad = magnitudes + line - place;
    const int index = 8 * quad[0] + 4 * quad[1] + 2 * quad[2] + quad[3];
    const auto& lengths = lengths_.quads[info_.count1table_select];
    return static_cast<float>(lengths[index ^ (8 >> place)] - lengths[index]);
  }

  void improve_rounding() {
    const std::array<int, 3> ends = region_ends(pieces_.layout, info_);
    for (int piece = 0; piece < end_; ++piece) {
      const PieceState& own = state(piece);
      if (!own.is_coded) continue;
      cover_step(piece);
      const DistortionSlope slope(view(piece), own.trials, own.step - own.first_step, tuning_);
      round_by_cost(view(piece), gains_[own.step], slope, kEscape - 1, tuning_, memory_.magnitudes.data(),
                    [&](int line, int magnitude) HWY_ATTR { return more_bits(ends, line, magnitude); });
    }
    code_ = choose_regions(memory_.magnitudes, pieces_.layout, true, info_);
  }

  void refine() {
    for (int pass = 0; pass < (plan_.config.effort == Effort::best ? 2 : 1); ++pass) {
      adopt_tables();
      choose_steps();
    }
    unrounded_bits_ = static_cast<float>(choice_.part2_bits + code_.bits);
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
  const Sharing& sharing_;
  SearchMemory& memory_;
  CodedChannel& coded_;
  GranuleInfo& info_;
  const bool is_fast_;
  const float log2_growth_ = kLog2NoisePerStep * tuning_.noise_exponent;  // of distortion, a step
  const float growth_per_vector_ = std::exp2(log2_growth_ * kLanes);
  const CodeLengths& lengths_ = code_lengths();
  const float* gains_ = search::companded_gains();  // by step
  int end_ = 0;                                     // the pieces from here on are silent
  ScalefactorChoice choice_;
  HuffmanCode code_{};
  float unrounded_bits_ = 0;
  alignas(32) std::array<std::array<float, StepCosts::kColumns + 2 * kTrials>, kMaxPieces> coded_costs_;
};

}  // namespace

float search_channel(const StreamPlan& plan, const ChannelTarget& target, float log2_lambda, const Sharing& sharing,
                     SearchMemory& memory, CodedChannel& coded) {
  ChannelSearch search(plan, target, sharing, memory, coded);
  search.run(log2_lambda);
  return search.cost();
}

}  // namespace sone::mpa::layer3::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa::layer3 {

HWY_EXPORT(search_channel);

float search_channel(const StreamPlan& plan, const ChannelTarget& target, float log2_lambda, const Sharing& sharing,
                     SearchMemory& memory, CodedChannel& coded) {
  return HWY_DYNAMIC_DISPATCH(search_channel)(plan, target, log2_lambda, sharing, memory, coded);
}

}  // namespace sone::mpa::layer3
#endif
