#include <algorithm>
#include <utility>

#include "encoder/mpa/layer3/chains.h"
#include "encoder/mpa/layer3/frame_search.h"
#include "encoder/mpa/layer3/reservoir.h"
#include "encoder/mpa/layer3/stereo.h"

namespace sone::mpa::layer3 {
namespace {

class CostChain final : public Chain {
 public:
  CostChain(const StreamPlan& plan, std::unique_ptr<Analyser> analyser)
      : plan_(plan),
        analyser_(std::move(analyser)),
        pricing_(plan),
        intensity_(plan),
        search_(plan),
        rate_control_(plan.tuning) {}

  void start(const Segment& segment) override {
    segment_ = segment;
    next_to_analyse_ = segment.first_in_view();
    analyser_->start(segment);
    rate_control_.start(segment, plan_.rate_rule());
    last_slope_.reset();
    last_mode_.reset();
  }

  void code_frame(int64_t frame, PacketQueue& packets) override {
    analyse(segment_.last_in_view(frame));
    search::Attempt attempt = decide(frame);
    while (rate_control_.needs_retry(attempt, quantise(attempt.log2_lambda))) continue;
    packets.push(commit(attempt));
  }

  void adopt_rate(int64_t frame) override {
    rate_control_.adopt(plan_.rate_rule());
    next_to_analyse_ = std::min(next_to_analyse_, frame);
  }

  void prepare_join_point() override { rate_control_.empty_reservoir(); }

 private:
  void analyse(int64_t last_frame) {
    const int64_t first_frame = std::exchange(next_to_analyse_, last_frame + 1);
    for (int64_t frame = first_frame; frame <= last_frame; ++frame) analyser_->analyse(frame, last_frame);
    for (int64_t frame = first_frame; frame <= last_frame; ++frame) {
      if (segment_.contains(frame)) announce_demand(frame, analyser_->likeliest_spectra(frame));
    }
  }

  search::Attempt decide(int64_t frame) {
    granules_ = analyser_->choose_block_types(frame, last_slope_);
    if (granules_ != analyser_->likeliest_spectra(frame) || ancillary_bits() > 0)
      announce_demand(frame, granules_, ancillary_bits());
    mode_ = choose_stereo_mode(plan_, granules_, last_mode_, intensity_);
    return rate_control_.plan();
  }

  /// Returns the bits of the frame's main data and ancillary data, in whole bytes.
  int quantise(float log2_lambda) {
    const StereoMode mode = log2_lambda < search::kLog2LambdaOfSilence ? mode_ : StereoMode{};
    search_.code(granules_, mode, log2_lambda, frame_);
    int bits = 0;
    for (int gr = 0; gr < plan_.header.granules(); ++gr) {
      for (int ch = 0; ch < plan_.header.channels(); ++ch) bits += frame_.side.granules[gr][ch].part2_3_length;
    }
    return (bits + 7) / 8 * 8 + ancillary_bits();
  }

  int ancillary_bits() const { return 8 * static_cast<int>(segment_.ancillary_bytes().size()); }

  Packet commit(const search::Attempt& attempt) {
    rate_control_.commit(attempt);  // the Reservoir does the padding
    last_slope_ = last_slope(granules_);
    last_mode_ = {frame_.header.ms_stereo(), frame_.header.intensity_stereo() ? mode_.intensity_bound : std::nullopt};
    return writer_.write(frame_, segment_.ancillary_bytes());
  }

  /// Tells the rate control what a frame will take.
  void announce_demand(int64_t frame, const FrameSpectra& granules, int fixed_bits = 0) {
    search::FrameDemand demand{.demand = {}, .fixed_bits = fixed_bits, .allowance_bits = plan_.allowance_bits(frame)};
    const bool mid_side = mid_side_saving(granules) > 0;
    for (const GranuleSpectrum* granule : granules) pricing_.add_bit_demand(*granule, mid_side, demand.demand);
    rate_control_.set(frame, demand);
  }

  const StreamPlan& plan_;
  std::unique_ptr<Analyser> analyser_;
  Pricing pricing_;
  Intensity intensity_;
  FrameSearch search_;
  Segment segment_;
  int64_t next_to_analyse_ = 0;

  search::RateControl rate_control_;  // these three are history
  std::optional<search::Slope> last_slope_;
  std::optional<StereoMode> last_mode_;

  FrameSpectra granules_;  // from here on, of the frame at hand
  StereoMode mode_;
  Layer3Frame frame_;
  LooseFrameWriter writer_;
};

}  // namespace

std::unique_ptr<Chain> make_cost_chain(const StreamPlan& plan, std::unique_ptr<Analyser> analyser) {
  return std::make_unique<CostChain>(plan, std::move(analyser));
}

}  // namespace sone::mpa::layer3
