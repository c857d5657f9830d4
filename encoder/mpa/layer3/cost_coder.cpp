#include <cmath>
#include <vector>

#include "encoder/mpa/layer3/coders.h"
#include "encoder/mpa/layer3/frame_search.h"
#include "encoder/mpa/layer3/reservoir.h"
#include "encoder/mpa/layer3/stereo.h"

namespace sone::mpa::layer3 {
namespace {

/// Whether the estimates leave it open if mid/side stereo pays.
bool is_close_call(std::span<const GranuleSpectrum> granules) {
  constexpr float kEstimateError = 0.04F;
  float left_right = 0;
  float mid_side = 0;
  for (const GranuleSpectrum& granule : granules) {
    left_right += granule.left_right_cost;
    mid_side += granule.mid_side_cost;
  }
  return std::abs(mid_side - left_right) < kEstimateError * left_right;
}

class CostCoder final : public SegmentCoder {
 public:
  CostCoder(const StreamPlan& plan, std::unique_ptr<Analyser> analyser)
      : plan_(plan),
        analyser_(std::move(analyser)),
        pricing_(plan),
        intensity_(plan),
        search_(plan),
        rate_control_(plan.max_main_data_bits()) {}

  void encode(const Segment& segment, PacketQueue& packets) override {
    spectra_ = analyser_->analyse(segment);
    choose_stereo_modes(segment.frames);
    plan_rate(segment);
    const bool refill = plan_.config.effort != Effort::fast;
    for (int frame = 0; frame < segment.frames; ++frame) {
      rate_control_.code_next(refill, [&](float log2_lambda) { return code_frame(frame, log2_lambda); });
      writer_.write(frame_, packets);
    }
  }

 private:
  std::span<const GranuleSpectrum> granules_of(int frame) const {
    return spectra_.subspan(static_cast<size_t>(frame) * plan_.header.granules(), plan_.header.granules());
  }

  void choose_stereo_modes(int frames) {
    modes_.resize(frames);
    for (int frame = 0; frame < frames; ++frame)
      modes_[frame] =
          choose_stereo_mode(plan_, granules_of(frame), frame > 0 ? &modes_[frame - 1] : nullptr, intensity_);
  }

  void plan_rate(const Segment& segment) {
    demands_.assign(segment.frames, {});
    for (int frame = 0; frame < segment.frames; ++frame) {
      for (const GranuleSpectrum& granule : granules_of(frame))
        pricing_.add_bit_demand(granule, modes_[frame].mid_side, demands_[frame].demand);
      demands_[frame].allowance_bits = plan_.allowance_bits(segment.first_frame + frame);
    }
    if (plan_.config.rate_mode == RateMode::quality) {
      rate_control_.begin(demands_, plan_.log2_lambda);
    } else {
      rate_control_.begin(demands_, plan_.buffer_model(segment.first_frame, segment.is_last));
    }
  }

  /// Returns the bits of its main data, in whole bytes.
  int code_frame(int frame, float log2_lambda) {
    const StereoMode mode = log2_lambda < search::kLog2LambdaOfSilence ? modes_[frame] : StereoMode{};
    const std::span<const GranuleSpectrum> granules = granules_of(frame);
    const float cost = search_.code(granules, mode, log2_lambda, frame_);
    if (plan_.config.effort == Effort::best && is_close_call(granules) && !mode.intensity_bound) {
      if (search_.code(granules, {!mode.mid_side, std::nullopt}, log2_lambda, rival_) < cost) frame_ = rival_;
    }
    int bits = 0;
    for (int gr = 0; gr < plan_.header.granules(); ++gr) {
      for (int ch = 0; ch < plan_.header.channels(); ++ch) bits += frame_.side.granules[gr][ch].part2_3_length;
    }
    return (bits + 7) / 8 * 8;
  }

  const StreamPlan& plan_;
  std::unique_ptr<Analyser> analyser_;
  Pricing pricing_;
  Intensity intensity_;
  FrameSearch search_;
  search::RateControl rate_control_;
  std::span<const GranuleSpectrum> spectra_;
  std::vector<StereoMode> modes_;  // by frame, like the next
  std::vector<search::FrameDemand> demands_;
  Layer3Frame frame_;
  Layer3Frame rival_;
  LooseFrameWriter writer_;
};

}  // namespace

std::unique_ptr<SegmentCoder> make_cost_coder(const StreamPlan& plan, std::unique_ptr<Analyser> analyser) {
  return std::make_unique<CostCoder>(plan, std::move(analyser));
}

}  // namespace sone::mpa::layer3
