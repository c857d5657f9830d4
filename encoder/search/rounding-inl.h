// The final quantisation of a band: by a fixed offset, and then line by line by cost. Include it after
// <hwy/foreach_target.h>.
#if defined(SONE_SEARCH_ROUNDING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONE_SEARCH_ROUNDING_INL_H
#undef SONE_SEARCH_ROUNDING_INL_H
#else
#define SONE_SEARCH_ROUNDING_INL_H
#endif

#include <bit>
#include <cmath>

#include "encoder/search/step_trials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::search::HWY_NAMESPACE {

/// The magnitudes that try_steps() found for this gain. It may write a vector past the band's end.
HWY_INLINE void quantise_band(const BandView& band, float gain, const Tuning& tuning, int32_t* magnitudes) {
  for (int i = band.first_line; i < band.first_line + band.line_count; i += kLanes) {
    const Floats quantised =
        hn::Floor(hn::MulAdd(load(&band.lines.companded[i]), splat(gain), splat(tuning.rounding_offset)));
    store(to_ints(hn::Min(quantised, splat(static_cast<float>(kMaxQuantised)))), magnitudes + i);
  }
}

/// What a band's distortion does when its noise and energy change a little.
class DistortionSlope {
 public:
  HWY_INLINE DistortionSlope(const BandView& band, const BandTrials& trials, int trial, const Tuning& tuning)
      : per_error_(tuning.noise_exponent * trials.distortion[trial] / (trials.error[trial] + 1e-20F)),
        gained_(trials.energy_gained[trial]) {
    const float covered = band.terms.energy[band.index] + band.terms.cover[band.index];
    const float roots = std::sqrt(covered) + std::sqrt(std::max(covered + gained_, 0.0F));
    per_squared_gain_ = band.terms.hole_price[band.index] / (roots * roots + 1e-20F);
  }

  HWY_INLINE float bits_for(float more_noise, float more_energy) const {
    return per_error_ * (more_noise + per_squared_gain_ * more_energy * (2 * gained_ + more_energy));
  }
  HWY_INLINE void add_energy(float more_energy) { gained_ += more_energy; }

 private:
  float per_error_;
  float gained_;
  float per_squared_gain_;
};

/// Moves each doubtful line of a quantised band to its other neighbour, where that lowers the cost.
/// more_bits(line, magnitude) tells how many more bits the change would take. No magnitude grows past `largest`.
template <class MoreBits>
HWY_INLINE void round_by_cost(const BandView& band, float gain, DistortionSlope slope, int largest,
                              const Tuning& tuning, int32_t* magnitudes, MoreBits more_bits) {
  constexpr float kPower43[] = {0,  1,         2.519842F, 4.326749F, 6.349604F, 8.549880F, 10.90272F, 13.39052F,
                                16, 18.72075F, 21.54435F, 24.46378F, 27.47314F, 30.56735F, 33.74199F, 36.99318F};
  const Floats limit = splat(static_cast<float>(std::min(largest, 15)));
  const float step = hn::GetLane(fast_exp2(fast_log2(splat(gain)) * splat(-4.0F / 3)));
  const int end = band.first_line + band.line_count;
  for (int first = band.first_line; first < end; first += 64) {
    uint64_t doubtful = 0;
    for (int i = first; i < std::min(first + 64, end); i += kLanes) {
      const Floats exact = load(&band.lines.companded[i]) * splat(gain);
      const Floats distance = hn::Abs(exact - hn::ConvertTo(FloatTag(), load(magnitudes + i)));
      uint8_t lanes[8] = {};
      hn::StoreMaskBits(FloatTag(), hn::And(distance > splat(tuning.rounding_doubt), exact < limit), lanes);
      doubtful |= uint64_t{lanes[0]} << (i - first);
    }
    if (end - first < 64) doubtful &= (uint64_t{1} << (end - first)) - 1;
    for (; doubtful != 0; doubtful &= doubtful - 1) {
      const int line = first + std::countr_zero(doubtful);
      const int present = magnitudes[line];
      const int other = present + (band.lines.companded[line] * gain > static_cast<float>(present) ? 1 : -1);
      const float from = step * kPower43[present];
      const float to = step * kPower43[other];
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
HWY_INLINE float more_tuple_bits(const int32_t* magnitudes, int line, int magnitude, const LengthRow* rows,
                                 int codebook) {
  constexpr int kBase = kDimension == 2 ? kPairBase : kQuadBase;
  constexpr int kPlaces[] = {kBase * kBase * kBase, kBase * kBase, kBase, 1};
  const int32_t* tuple = magnitudes + (line & -kDimension);
  int row = 0;
  for (int i = 0; i < kDimension; ++i) row = row * kBase + std::min(tuple[i], kBase - 1);
  const int changed = row + (magnitude - magnitudes[line]) * kPlaces[4 - kDimension + (line & (kDimension - 1))];
  return rows[changed].bits[codebook] - rows[row].bits[codebook];
}

}  // namespace sone::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
