// Rounding that steers the quantiser's noise. Every level of a subband costs the same bits, so the choice is free.
//
// - In frequency: the lowest subbands are several critical bands wide. Each sample's error is fed back through a
//   filter, which moves the noise under the subband's strongest maskers.
// - In time: of the two nearest levels, the farther is taken where that keeps the subband's short-term energy, so that
//   a coarse quantiser does not make its envelope flutter.
#pragma once

#include "encoder/mpa/layer12/options.h"
#include "encoder/mpa/layer12/quantiser.h"
#include "encoder/mpa/layer12/tuning.h"
#include "psycho/masking.h"

namespace sone::mpa::layer12 {

inline constexpr int kShapedSubbands = 4;
inline constexpr int kShapingOrder = 4;

/// The noise is the quantiser's errors through 1 + taps[0] z^-1 + taps[1] z^-2 + ... Above kShapedSubbands they are 0.
struct alignas(dsp::kVectorAlignment) ShapingFilters {
  Slot taps[kShapingOrder];
};

class ShapingDesigner {
 public:
  ShapingDesigner(const psycho::MaskingModel& model, float damping);

  /// The filters that leave the least weighted noise under a mask.
  ShapingFilters design(const psycho::Mask& mask) const;

 private:
  static constexpr int kPointsPerSubband = 16;

  psycho::BandWeigher weigher_;
  std::array<std::array<float, kPointsPerSubband>, kShapingOrder + 1> cosines_;  // by lag, with the damping
};

/// What one frame's rounding leaves to the next.
struct alignas(dsp::kVectorAlignment) ShapingMemory {
  Slot errors[kShapingOrder];  ///< The latest first.
  Slot energy_gained;
};

/// Moves each sample of a channel's source onto a level of the frame's quantisers, where quantise() will find it.
void steer_rounding(const Layer12Frame& frame, int ch, const Scalefactors& scalefactors, ShapingFilters filters,
                    const Tuning& tuning, ShapingMemory& memory, Source& source);

struct alignas(dsp::kVectorAlignment) PartRounding {
  Slot step;  ///< Between two levels; 0 where a subband is not coded.
  Slot most;  ///< How many steps the levels reach to either side of 0.
  /// What the square of the energy gained costs against noise.
  Slot energy_price;
};

/// The kernel of that, for one part. `energy_memory` is the share of the energy gained that a slot passes on.
void round_part(const PartRounding& rounding, const ShapingFilters& filters, float energy_memory, ShapingMemory& memory,
                Slot* slots);

}  // namespace sone::mpa::layer12
