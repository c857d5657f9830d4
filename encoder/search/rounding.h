// Rounding by cost. A line that lies well between two magnitudes takes the other one if that saves more bits than the
// added distortion is worth, or the reverse.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>

#include "encoder/search/quantiser.h"

namespace sone::search {

/// What a band's distortion does when its noise and energy change a little.
class DistortionSlope {
 public:
  DistortionSlope(const BandView& band, const BandTrials& trials, int trial, const Tuning& tuning)
      : per_error_(tuning.noise_exponent * trials.distortion[trial] / (trials.error[trial] + 1e-20F)),
        gained_(trials.energy_gained[trial]) {
    const float covered = band.terms.energy[band.index] + band.terms.cross_masker[band.index];
    const float roots = std::sqrt(covered) + std::sqrt(std::max(covered + gained_, 0.0F));
    per_squared_gain_ = band.terms.hole_price[band.index] / (roots * roots + 1e-20F);
  }

  /// The change of distortion over lambda, to first order in the noise and in the hole.
  float bits_for(float more_noise, float more_energy) const {
    return per_error_ * (more_noise + per_squared_gain_ * more_energy * (2 * gained_ + more_energy));
  }
  void add_energy(float more_energy) { gained_ += more_energy; }

 private:
  float per_error_;
  float gained_;
  float per_squared_gain_;
};

/// What a magnitude of 1 decodes to in each of the first `count` bands, from their companded_gains().
inline BandValues step_sizes(BandValues gains, int count) {
  raise_to(gains, count, -4.0F / 3);
  return gains;
}

struct BandQuantiser {
  float gain;       ///< From companded_gains().
  float step_size;  ///< From step_sizes().
  int largest;      ///< Lines from this magnitude up are left as they are; at most 15.
};

/// Moves each doubtful line of a quantised band to its other neighbour, where that lowers the cost.
/// more_bits(line, magnitude) tells how many more bits the line would take with that magnitude.
template <class MoreBits>
void round_by_cost(const BandView& band, const BandQuantiser& quantiser, DistortionSlope slope, const Tuning& tuning,
                   int32_t* magnitudes, MoreBits more_bits) {
  static constexpr float kPower43[] = {0,  1,         2.519842F, 4.326749F, 6.349604F, 8.549880F, 10.90272F, 13.39052F,
                                       16, 18.72075F, 21.54435F, 24.46378F, 27.47314F, 30.56735F, 33.74199F, 36.99318F};
  const auto [gain, step_size, largest] = quantiser;
  const int end = band.first_line + band.line_count;
  for (int first = band.first_line; first < end; first += kDoubtfulLinesAtOnce) {
    uint64_t doubtful = find_doubtful_lines(&band.lines.companded[first], magnitudes + first,
                                            std::min(end - first, kDoubtfulLinesAtOnce), gain, tuning.rounding_doubt,
                                            static_cast<float>(largest));
    for (; doubtful != 0; doubtful &= doubtful - 1) {
      const int line = first + std::countr_zero(doubtful);
      const int present = magnitudes[line];
      const int other = present + (band.lines.companded[line] * gain > static_cast<float>(present) ? 1 : -1);
      const float from = step_size * kPower43[present];
      const float to = step_size * kPower43[other];
      const float more_energy = to * to - from * from;
      const float more_noise = more_energy - 2 * band.lines.magnitude[line] * (to - from);
      if (slope.bits_for(more_noise, more_energy) + more_bits(line, other) < 0) {
        magnitudes[line] = other;
        slope.add_energy(more_energy);
      }
    }
  }
}

/// A `more_bits` for round_by_cost(): column `codebook` of `rows`, for tuples that start at multiples of kDimension.
template <int kDimension>
float more_tuple_bits(const int32_t* magnitudes, int line, int magnitude, const LengthRow* rows, int codebook) {
  constexpr int kBase = kDimension == 2 ? kPairBase : kQuadBase;
  constexpr int kPlaces[] = {kBase * kBase * kBase, kBase * kBase, kBase, 1};
  const int32_t* tuple = magnitudes + (line & -kDimension);
  int row = 0;
  for (int i = 0; i < kDimension; ++i) row = row * kBase + std::min(tuple[i], kBase - 1);
  const int changed = row + (magnitude - magnitudes[line]) * kPlaces[4 - kDimension + (line & (kDimension - 1))];
  return rows[changed].bits[codebook] - rows[row].bits[codebook];
}

}  // namespace sone::search
