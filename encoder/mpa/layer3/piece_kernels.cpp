#include "encoder/mpa/layer3/piece_kernels.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer3/piece_kernels.cpp"
#include <hwy/foreach_target.h>

#include "encoder/search/trial_bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer3::HWY_NAMESPACE {

using namespace search::HWY_NAMESPACE;
using search::kTrials;

void count_table_bits(const search::TrialMagnitudes& magnitudes, int lines, PieceState& piece) {
  const CodeLengths& lengths = code_lengths();
  auto& bits = piece.column_bits;
  if (piece.trials.largest.back() <= kLargestOfLowerHalf) {
    count_bits<2, kHalfColumns>(magnitudes, lines, lengths.lower_half_with_count1.data(), &bits[0]);
  } else {
    for (int column = 0; column < kHalfColumns; ++column) bits[column].fill(kUncodable);
  }
  count_bits<2, kHalfColumns>(magnitudes, lines, lengths.halves[1].data(), &bits[kHalfColumns]);
  for (int lane = 0; lane < kTrials; lane += kLanes) {
    // The width in bits of what the largest value exceeds kEscape by; the half keeps the logarithm off whole numbers.
    const Floats excess = hn::Max(load(&piece.trials.largest[lane]) - splat(kEscape - 0.5F), splat(1.5F));
    const Floats linbits = hn::Floor(fast_log2(excess)) + splat(1.0F);
    for (int column = kFirstEscapeColumn; column < kEscapeCountColumn; ++column) {
      const Floats each = hn::Max(linbits, splat(lengths.linbits_by_width[0][column]));
      store(hn::MulAdd(each, load(&bits[kEscapeCountColumn][lane]), load(&bits[column][lane])), &bits[column][lane]);
    }
    Floats least = load(&bits[0][lane]);
    for (int column = 1; column < kEscapeCountColumn; ++column) least = hn::Min(least, load(&bits[column][lane]));
    store(least, &piece.least_bits[lane]);
  }
}

void estimate_trials(const search::BandTerms& terms, const Tuning& tuning, std::span<PieceState> pieces) {
  const float* gains = search::companded_gains();
  const float log2_growth = kLog2NoisePerStep * tuning.noise_exponent;
  const float best_line_distortion = kBitsPerStep / (std::numbers::ln2_v<float> * log2_growth);
  for (int lane = 0; lane < kTrials; lane += kLanes) {
    const Floats line_distortions =
        splat(best_line_distortion) * fast_exp2(hn::Iota(FloatTag(), lane - kMiddleTrial) * splat(log2_growth));
    for (size_t index = 0; index < pieces.size(); ++index) {
      PieceState& piece = pieces[index];
      if (!piece.is_tried) continue;
      const float lines = terms.lines[index];
      const Floats mean = splat(terms.companded_sum[index] / lines) * load(gains + piece.first_step + lane);
      store(splat(lines) * line_distortions, &piece.trials.distortion[lane]);
      store(splat(lines / 2) * fast_log2(hn::MulAdd(mean * mean, splat(tuning.mp3_bit_estimate), splat(1.0F))),
            &piece.bits[lane]);
    }
  }
}

void price_steps(const Pieces& layout, const StepCosts& costs, int first_column, float noise_exponent,
                 std::span<PieceState> pieces) {
  const int lowest_step = costs.step_of(0);
  const float log2_growth = kLog2NoisePerStep * noise_exponent;
  const Floats growth_per_vector = splat(std::exp2(log2_growth * kLanes));
  const float growth_over_trials = std::exp2(log2_growth * (kTrials - 1));
  for (size_t index = 0; index < pieces.size(); ++index) {
    PieceState& piece = pieces[index];
    if (!piece.is_tried) continue;
    // The extrapolations from the first and the last trial, both referred to the step of the first. The trials' own
    // columns are then written over.
    const int trial_column = piece.first_step - lowest_step;
    const float bits_per_step = kBitsPerStep * layout.lines[index];
    const Floats distortions[] = {splat(piece.trials.distortion.front()),
                                  splat(piece.trials.distortion.back() / growth_over_trials)};
    const Floats bits[] = {splat(piece.bits.front()), splat(piece.bits.back() + bits_per_step * (kTrials - 1))};
    const Floats least_bits = splat(piece.zero_bits);
    Floats coarser = hn::Iota(FloatTag(), 0) + splat(static_cast<float>(first_column - trial_column));
    Floats growth = fast_exp2(coarser * splat(log2_growth));
    for (int column = first_column; column < StepCosts::kColumns; column += kLanes) {
      const auto is_finer = coarser < splat(0.0F);
      const Floats own_bits = hn::NegMulAdd(coarser, splat(bits_per_step), hn::IfThenElse(is_finer, bits[0], bits[1]));
      store(hn::MulAdd(hn::IfThenElse(is_finer, distortions[0], distortions[1]), growth, hn::Max(own_bits, least_bits)),
            &piece.cost_at(column));
      coarser += splat(float{kLanes});
      growth *= growth_per_vector;
    }
    if (trial_column > -kTrials && trial_column < StepCosts::kColumns) {
      for (int lane = 0; lane < kTrials; lane += kLanes)
        store(load(&piece.trials.distortion[lane]) + load(&piece.bits[lane]), &piece.cost_at(trial_column + lane));
    }
    const int first_codable = std::min(piece.finest_step - lowest_step, StepCosts::kColumns);
    for (int column = first_column; column < first_codable; ++column) piece.cost_at(column) = 4 * kCostCeiling;
  }
}

void sum_step_costs(const Pieces& layout, std::span<const PieceState> pieces, int first_column, StepCosts& costs) {
  for (int index = 0; index < std::ssize(pieces); ++index) {
    const PieceState& piece = pieces[index];
    float* row = costs.rows[layout[index].band].data();
    const bool opens_band = index == 0 || layout[index].band != layout[index - 1].band;
    const bool is_tried = piece.is_tried;
    const Floats silent = splat(piece.silent_cost());
    for (int column = first_column; column < StepCosts::kColumns; column += kLanes) {
      const Floats cost = is_tried ? hn::Min(load(&piece.cost_at(column)), silent) : silent;
      store(opens_band ? cost : cost + load(row + column), row + column);
    }
  }
}

}  // namespace sone::mpa::layer3::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa::layer3 {

HWY_EXPORT(count_table_bits);
HWY_EXPORT(estimate_trials);
HWY_EXPORT(price_steps);
HWY_EXPORT(sum_step_costs);

void count_table_bits(const search::TrialMagnitudes& magnitudes, int lines, PieceState& piece) {
  HWY_DYNAMIC_DISPATCH(count_table_bits)(magnitudes, lines, piece);
}

void estimate_trials(const search::BandTerms& terms, const Tuning& tuning, std::span<PieceState> pieces) {
  HWY_DYNAMIC_DISPATCH(estimate_trials)(terms, tuning, pieces);
}

void price_steps(const Pieces& layout, const StepCosts& costs, int first_column, float noise_exponent,
                 std::span<PieceState> pieces) {
  HWY_DYNAMIC_DISPATCH(price_steps)(layout, costs, first_column, noise_exponent, pieces);
}

void sum_step_costs(const Pieces& layout, std::span<const PieceState> pieces, int first_column, StepCosts& costs) {
  HWY_DYNAMIC_DISPATCH(sum_step_costs)(layout, pieces, first_column, costs);
}

}  // namespace sone::mpa::layer3
#endif
