// The vector work of granule_search.h: what each piece of a granule (see Pieces) costs at each quantiser step.
#pragma once

#include <array>
#include <span>

#include "encoder/mpa/layer3/code_lengths.h"
#include "encoder/mpa/layer3/scalefactors.h"
#include "encoder/mpa/layer3/spectrum.h"

namespace sone::mpa::layer3 {

/// The trial that has the expected step.
inline constexpr int kMiddleTrial = 4;
/// Above any real cost of a piece, yet small enough for single bits to count beside it.
inline constexpr float kCostCeiling = 1e5F;
/// One step finer makes a large value 2^(3/16) times as large, and its noise 2^(3/8) times as small.
inline constexpr float kBitsPerStep = 3.0F / 16;
inline constexpr float kLog2NoisePerStep = 3.0F / 8;

/// What the search knows of one piece. Costs are in bits, distortion having been divided by lambda.
struct alignas(32) PieceState {
  search::BandTrials trials;
  std::array<search::TrialValues, kColumns> column_bits;  ///< By the columns of CodeLengths.
  search::TrialValues least_bits;                         ///< Over the columns.
  search::TrialValues bits;                               ///< In the table that it is expected to get.
  /// Its cost by the columns of StepCosts, with room for the trials to jut out at either end. See cost_at().
  std::array<float, StepCosts::kColumns + 2 * search::kTrials> step_costs;
  int first_step;   ///< That of trial 0.
  int finest_step;  ///< Below this, a value may be too large to code.
  int step;         ///< The choice.
  float dropped;    ///< Its distortion if all values are 0.
  float zero_bits;  ///< What those take.
  bool is_tried;    ///< False if it is too faint to be worth quantising.
  bool is_coded;    ///< The choice; otherwise all its values are 0.

  float& cost_at(int column) { return step_costs[search::kTrials + column]; }
  const float& cost_at(int column) const { return step_costs[search::kTrials + column]; }
  float silent_cost() const { return dropped + zero_bits; }
};

/// Sets column_bits and least_bits from the piece's trials. Column 0 is that of CodeLengths::lower_half_with_count1. An
/// escape counts the linbits that the largest value needs, even where a code has no table with just that many.
void count_table_bits(const search::TrialMagnitudes& magnitudes, int lines, PieceState& piece);

/// Sets the distortion and the bits of each tried piece's trials without quantising. The middle trial gets the
/// distortion at which large values cost least; for the bits see mp3_bit_estimate.
void estimate_trials(const search::BandTerms& terms, const Tuning& tuning, std::span<PieceState> pieces);

/// Sets each tried piece's cost_at() from `first_column` on: as its trials found, and beyond them by kBitsPerStep and
/// kLog2NoisePerStep from the nearest one, with never less than zero_bits. Below finest_step it exceeds any other cost.
void price_steps(const Pieces& layout, const StepCosts& costs, int first_column, float noise_exponent,
                 std::span<PieceState> pieces);

/// Sets each band's row, from `first_column` on, to the sum over its pieces of cost_at() or silent_cost(), whichever is
/// less. A piece that is not tried is silent.
void sum_step_costs(const Pieces& layout, std::span<const PieceState> pieces, int first_column, StepCosts& costs);

}  // namespace sone::mpa::layer3
