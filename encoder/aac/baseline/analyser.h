// From PCM to an element's lines and thresholds (5.2 to 5.5). Model 2 of ISO/IEC 13818-7, C.1, can take the place
// of the thresholds and the block switching.
#pragma once

#include <array>
#include <vector>

#include "codec/aac/filterbank.h"
#include "encoder/aac/baseline/block_switching.h"
#include "encoder/aac/baseline/element.h"
#include "encoder/aac/baseline/tgpp_model.h"
#include "encoder/aac/stream_plan.h"
#include "encoder/chain/chain.h"
#include "psycho/iso/block_model2.h"

namespace sone::aac::baseline {

class Analyser {
 public:
  /// `bitrate_bps` is the element's share.
  Analyser(const StreamPlan& plan, const LayoutElement& element, int bitrate_bps);

  /// Segments and their frames must come in order.
  void start(const Segment& segment) { segment_ = segment; }
  /// `hardness` is the recent perceptual entropy over what the bitrate pays for.
  void analyse(int64_t frame, float hardness, Element& element);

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
    int pcm_channel = 0;
    std::optional<psycho::iso::BlockModel2> iso_model{};   // takes the place of the two above for the thresholds
    std::array<psycho::iso::BlockRatios, 2> iso_ratios{};  // of the frame at hand and the next
  };
  struct Prediction {
    TnsFilter filter;
    float gain;
  };

  /// Where a frame's transform starts.
  const float* samples(int64_t frame, const ChannelState& state) const {
    return segment_.pcm->at(state.pcm_channel, (frame - 1) * kFrameLength);
  }
  void run_iso_model(int64_t frame, ChannelState& state) const;
  void choose_window(int64_t frame, IcsInfo& info);
  void find_thresholds(const IcsInfo& info, ChannelState& state, Channel& channel) const;
  void narrow_stereo(float hardness);
  void measure(const IcsInfo& info, ChannelState& state) const;
  Prediction predict(const IcsInfo& info, int window, const ChannelState& state) const;
  void shape_noise(Element& element);
  void group(const ChannelState& state, const BandLayout& layout, Channel& channel) const;

  const StreamPlan& plan_;
  LayoutElement element_;
  int bitrate_bps_;
  StreamParameters parameters_;
  Filterbank filterbank_;
  BlockSwitcher switcher_;
  Segment segment_;
  std::vector<ChannelState> channels_;
  WindowShape previous_shape_ = WindowShape::sine;
  bool previous_was_short_ = false;
  float side_to_mid_ = 0;  // smoothed ratios of energies
  float imbalance_ = 0;
};

}  // namespace sone::aac::baseline
