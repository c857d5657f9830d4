// From one frame's spectrum to an SCE, CPE or LFE.
#pragma once

#include <memory>

#include "encoder/aac/prediction.h"
#include "encoder/aac/stereo.h"
#include "encoder/aac/trellis.h"
#include "encoder/search/envelope_rounding.h"

namespace sone::aac {

class ElementCoder {
 public:
  ElementCoder(const StreamPlan& plan, const LayoutElement& element);

  /// Forgets the frames before.
  void start();
  /// Resets the Main profile's predictors, which are all that ties a frame to earlier ones.
  void prepare_join_point();
  /// Whether the next frame to be committed needs no earlier one.
  bool is_at_join_point() const { return !prediction_ || prediction_->is_fresh(); }

  void add_bit_demand(const ElementSpectrum& spectrum, search::BitDemand& demand) {
    pricing_.add_bit_demand(spectrum, demand);
  }

  /// Chooses prediction and stereo modes, and so the signals to quantise. `spectrum` must last until commit().
  void decide(const ElementSpectrum& spectrum, float log2_lambda);
  /// The element lasts until the next call, and does not depend on earlier calls. `trellis` is only working memory.
  const ChannelElement& quantise(float log2_lambda, Trellis& trellis);
  /// Makes the last result of quantise() history, for hysteresis and prediction.
  void commit();

 private:
  /// What hysteresis knows of a channel.
  struct ChannelHistory {
    std::optional<PerBand<uint8_t>> long_codebooks;  ///< If the frame before had a long window.
    search::BandValues long_energies;                ///< Of the latest frame that had one.
  };

  void add_hysteresis(int channel);
  void search_channel(int channel, const ChannelTarget& target, float log2_lambda, Trellis& trellis);
  const ChannelTarget& right_target();
  void refine(float log2_lambda);
  void silence();

  const StreamPlan& plan_;
  StreamParameters parameters_;
  Pricing pricing_;
  StereoCoder stereo_;
  std::unique_ptr<PredictionCoder> prediction_;  // in the Main profile
  std::array<ChannelHistory, 2> history_;

  const ElementSpectrum* spectrum_ = nullptr;  // from decide(), like the next; after prediction
  std::array<ChannelTarget, 2> targets_;

  ChannelTarget thinned_right_;  // from here on, scratch
  std::array<ChannelCoding, 2> codings_{};
  std::unique_ptr<search::EnvelopeRounder> rounder_;  // at the best effort
  ChannelElement element_;
};

}  // namespace sone::aac
