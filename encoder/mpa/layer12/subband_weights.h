// sone's masking model applied to the subbands and parts of Layers I and II.
#pragma once

#include <array>

#include "encoder/chain/ring.h"
#include "encoder/mpa/layer12/allocator.h"
#include "encoder/mpa/layer12/noise_shaping.h"

namespace sone::mpa::layer12 {

/// A mask always spans three parts, which is three frames of Layer I: one alone resolves too little of the spectrum.
class SubbandWeights {
 public:
  SubbandWeights(const Header& header, const Tuning& tuning);

  void start(const Segment& segment);
  /// Frames come in order.
  void analyse(int64_t index);
  /// For each part of frame `index`: noise with a mean square of v costs weight * v^noise_exponent.
  void weigh(int64_t index, int ch, Slot* weights) const;
  ShapingFilters shaping_filters(int64_t index, int ch) const {
    return designer_.design(masks_[index * parts_ / 3][ch]);
  }

 private:
  int channels_;
  int parts_;
  psycho::MaskingModel model_;
  psycho::BandWeigher weigher_;
  ShapingDesigner designer_;
  psycho::NoiseProfile profiles_[3];
  Segment segment_;
  std::array<psycho::SlotMemory, 2> slots_;
  Ring<std::array<psycho::Mask, 2>> masks_;
};

}  // namespace sone::mpa::layer12
