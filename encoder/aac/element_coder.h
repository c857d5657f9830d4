// From one frame's spectrum to an SCE, CPE or LFE, at a given lambda.
#pragma once

#include "encoder/aac/stereo.h"
#include "encoder/aac/trellis.h"

namespace sone::aac {

class ElementCoder {
 public:
  ElementCoder(const StreamPlan& plan, const LayoutElement& element);

  /// Forgets the frames before.
  void reset() { stereo_.reset(); }
  void add_bit_demand(const ElementSpectrum& spectrum, search::BitDemand& demand) {
    pricing_.estimate(spectrum, &demand);
  }
  /// The element lasts until the next call. `trellis` is only working memory.
  const ChannelElement& code(const ElementSpectrum& spectrum, float log2_lambda, Trellis& trellis);

 private:
  void drop_unfounded_intensity(const BandLayout& layout);

  const StreamPlan& plan_;
  StreamParameters parameters_;
  Pricing pricing_;
  StereoCoder stereo_;
  std::array<ChannelTarget, 2> targets_;
  ChannelElement element_;
};

}  // namespace sone::aac
