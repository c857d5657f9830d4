// sone's masking model applied to the subbands and parts of Layers I and II.
#pragma once

#include <vector>

#include "encoder/mpa/layer12/allocator.h"
#include "psycho/masking.h"

namespace sone::mpa::layer12 {

/// A mask always spans three parts, which is three frames of Layer I: one alone resolves too little of the spectrum.
class SubbandWeights {
 public:
  SubbandWeights(const Header& header, const Tuning& tuning);

  void analyse(const Segment& segment);
  /// For each part of the segment's frame `index`: noise with a mean square of v costs weight * v^noise_exponent.
  void weigh(int index, int ch, Slot* weights) const;

 private:
  int parts_;
  psycho::MaskingModel model_;
  psycho::BandWeigher weigher_;
  psycho::NoiseProfile profiles_[3];
  std::vector<psycho::Mask> masks_[2];
};

}  // namespace sone::mpa::layer12
