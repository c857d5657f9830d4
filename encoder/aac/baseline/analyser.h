// From PCM to an element's lines and thresholds (5.2 to 5.5).
#pragma once

#include <array>
#include <vector>

#include "codec/aac/filterbank.h"
#include "encoder/aac/baseline/block_switching.h"
#include "encoder/aac/baseline/element.h"
#include "encoder/aac/baseline/tgpp_model.h"
#include "encoder/aac/stream_plan.h"

namespace sone::aac::baseline {

class Analyser {
 public:
  /// `bitrate_bps` is the element's share.
  Analyser(const StreamPlan& plan, const LayoutElement& element, int bitrate_bps);

  /// Frames must come in order. `samples` are where the frame's transform starts in each channel; `hardness` is the
  /// recent perceptual entropy over what the bitrate pays for.
  void analyse(std::array<const float*, 2> samples, float hardness, Element& element);

 private:
  /// A value for each coded band of each window, at band_index(window, sfb).
  struct WindowValues {
    PerBand<float> energy;
    PerBand<float> threshold;
    PerBand<float> spread_energy;
  };
  struct ChannelState {
    TgppModel long_model;
    TgppModel short_model;
    search::LineValues lines{};  // window after window
    WindowValues values{};
  };
  struct Prediction {
    TnsFilter filter;
    float gain;
  };

  void narrow_stereo(float hardness);
  void measure(const IcsInfo& info, ChannelState& state) const;
  Prediction predict(const IcsInfo& info, int window, const ChannelState& state) const;
  void shape_noise(Element& element);
  void group(const ChannelState& state, const BandLayout& layout, Channel& channel) const;

  const StreamPlan& plan_;
  ElementId id_;
  int bitrate_bps_;
  StreamParameters parameters_;
  Filterbank filterbank_;
  BlockSwitcher switcher_;
  std::vector<ChannelState> channels_;
  WindowShape previous_shape_ = WindowShape::sine;
  bool previous_was_short_ = false;
  float side_to_mid_ = 0;  // smoothed ratios of energies
  float imbalance_ = 0;
};

}  // namespace sone::aac::baseline
