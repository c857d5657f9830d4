#include <vector>

#include "encoder/mpa/layer3/coders.h"
#include "encoder/mpa/layer3/granule_search.h"
#include "encoder/mpa/layer3/reservoir.h"
#include "encoder/mpa/layer3/stereo.h"

namespace sone::mpa::layer3 {
namespace {

class CostCoder final : public SegmentCoder {
 public:
  CostCoder(const StreamPlan& plan, std::unique_ptr<Analyser> analyser)
      : plan_(plan),
        analyser_(std::move(analyser)),
        pricing_(plan),
        intensity_(plan),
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

  /// Takes a higher lambda if part2_3_length would be more than `most_bits`.
  void code_channel(int ch, float log2_lambda, const Scalefactors* shareable, int most_bits) {
    for (float step = 0.125F;; log2_lambda += step, step *= 1.5F) {
      search_channel(plan_, targets_[ch], log2_lambda, shareable, memory_, coded_[ch]);
      if (coded_[ch].info.part2_3_length <= most_bits) return;
    }
  }

  const Scalefactors* shareable(int gr, int ch) const {
    const bool may_share =
        gr == 1 && !frame_.side.granules[0][ch].is_short() && targets_[ch].block_type != BlockType::short_windows;
    return may_share ? &frame_.data[0][ch].scalefac : nullptr;
  }

  /// The right channel goes first, since intensity stereo starts where its lines end.
  void code_granule(const GranuleSpectrum& granule, const StereoMode& mode, int gr, float log2_lambda) {
    constexpr int kMostPositionBits = 105;
    for (int ch = 0; ch < plan_.header.channels(); ++ch)
      pricing_.fill_target(granule, signal_of(mode.mid_side, ch), targets_[ch]);
    if (mode.intensity_bound) {
      Intensity::silence(*mode.intensity_bound, targets_[kRight]);
      code_channel(kRight, log2_lambda, nullptr, kMaxPart23Bits - kMostPositionBits);
      intensity_.apply(frame_.header, granule, coded_[kRight], targets_[kLeft]);
    } else if (plan_.header.channels() == 2) {
      code_channel(kRight, log2_lambda, shareable(gr, kRight), kMaxPart23Bits);
    }
    code_channel(kLeft, log2_lambda, shareable(gr, kLeft), kMaxPart23Bits);
  }

  /// Returns the bits of its main data, in whole bytes.
  int code_frame(int frame, float log2_lambda) {
    const StereoMode mode = log2_lambda < search::kLog2LambdaOfSilence ? modes_[frame] : StereoMode{};
    frame_.header = plan_.header;
    frame_.header.mode_extension = mode.mode_extension();
    int bits = 0;
    for (int gr = 0; gr < plan_.header.granules(); ++gr) {
      code_granule(granules_of(frame)[gr], mode, gr, log2_lambda);
      for (int ch = 0; ch < plan_.header.channels(); ++ch) {
        coded_[ch].put_into(frame_, gr, ch);
        bits += coded_[ch].info.part2_3_length;
      }
    }
    return (bits + 7) / 8 * 8;
  }

  const StreamPlan& plan_;
  std::unique_ptr<Analyser> analyser_;
  Pricing pricing_;
  Intensity intensity_;
  search::RateControl rate_control_;
  std::span<const GranuleSpectrum> spectra_;
  std::vector<StereoMode> modes_;  // by frame, like the next
  std::vector<search::FrameDemand> demands_;
  std::array<ChannelTarget, 2> targets_;
  std::array<CodedChannel, 2> coded_;
  SearchMemory memory_{};
  Layer3Frame frame_;
  LooseFrameWriter writer_;
};

}  // namespace

std::unique_ptr<SegmentCoder> make_cost_coder(const StreamPlan& plan, std::unique_ptr<Analyser> analyser) {
  return std::make_unique<CostCoder>(plan, std::move(analyser));
}

}  // namespace sone::mpa::layer3
