// From one frame's spectrum to an SCE, CPE or LFE, at a given lambda.
#pragma once

#include <memory>

#include "encoder/aac/prediction.h"
#include "encoder/aac/stereo.h"
#include "encoder/aac/trellis.h"

namespace sone::aac {

class ElementCoder {
 public:
  ElementCoder(const StreamPlan& plan, const LayoutElement& element);

  /// Forgets the frames before.
  void reset();
  void add_bit_demand(const ElementSpectrum& spectrum, search::BitDemand& demand) {
    pricing_.add_bit_demand(spectrum, demand);
  }
  /// The element lasts until the next call, and `spectrum` must last until commit(). `trellis` is only working memory.
  const ChannelElement& code(const ElementSpectrum& spectrum, float log2_lambda, Trellis& trellis);
  /// The last result of code() is the one that was written.
  void commit();

 private:
  void add_hysteresis(int channel, const BandLayout& layout);
  void code_channel(int channel, const BandLayout& layout, const SearchSettings& settings, Trellis& trellis);
  void drop_unfounded_intensity(const BandLayout& layout);

  const StreamPlan& plan_;
  StreamParameters parameters_;
  Pricing pricing_;
  StereoCoder stereo_;
  std::unique_ptr<PredictionCoder> prediction_;  // in the Main profile
  const ElementSpectrum* analysed_ = nullptr;
  std::array<search::BandValues, 2> last_long_energies_{};
  std::array<ChannelTarget, 2> targets_;
  ChannelCoding coding_{};
  ChannelElement element_;
};

}  // namespace sone::aac
