#include "encoder/mpa/layer3/cost_coder.h"

#include <algorithm>
#include <vector>

#include "encoder/mpa/layer3/analysis.h"
#include "encoder/mpa/layer3/granule_search.h"
#include "encoder/mpa/layer3/reservoir.h"

namespace sone::mpa::layer3 {
namespace {

class CostCoder final : public SegmentCoder {
 public:
  explicit CostCoder(const StreamPlan& plan)
      : plan_(plan), analyser_(plan), pricing_(plan), rate_control_(plan.max_main_data_bits()) {}

  void encode(const Segment& segment, PacketQueue& packets) override {
    spectra_ = analyser_.analyse(segment);
    choose_mid_side(segment.frames);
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

  void choose_mid_side(int frames) {
    mid_side_.resize(frames);
    for (int frame = 0; frame < frames; ++frame) {
      const float loyalty =
          frame == 0 ? 0 : (mid_side_[frame - 1] ? 1.0F : -1.0F) * plan_.tuning.mp3_stereo_hysteresis_bits;
      float saving = 0;
      for (const GranuleSpectrum& granule : granules_of(frame))
        saving += granule.left_right_cost - granule.mid_side_cost + loyalty;
      mid_side_[frame] = saving > 0;
    }
  }

  void plan_rate(const Segment& segment) {
    demands_.assign(segment.frames, {});
    for (int frame = 0; frame < segment.frames; ++frame) {
      for (const GranuleSpectrum& granule : granules_of(frame))
        pricing_.add_bit_demand(granule, mid_side_[frame], demands_[frame].demand);
      demands_[frame].allowance_bits = plan_.allowance_bits(segment.first_frame + frame);
    }
    if (plan_.config.rate_mode == RateMode::quality) {
      rate_control_.begin(demands_, plan_.log2_lambda);
    } else {
      rate_control_.begin(demands_, plan_.buffer_model(segment.first_frame, segment.is_last));
    }
  }

  void set_targets(const GranuleSpectrum& granule, bool mid_side) {
    if (mid_side) granule.mid_and_side(targets_[0].lines.data(), targets_[1].lines.data());
    for (int ch = 0; ch < plan_.header.channels(); ++ch) {
      ChannelTarget& target = targets_[ch];
      if (!mid_side) target.lines = granule.lines[ch];
      target.pieces = granule.pieces;
      target.block_type = granule.block_type;
      pricing_.fill_terms(granule, static_cast<Signal>((mid_side ? kMid : kLeft) + ch), target.terms);
    }
  }

  /// Takes a higher lambda if part2_3_length would not fit its field.
  void code_channel(int gr, int ch, float log2_lambda) {
    const bool may_share =
        gr == 1 && !frame_.side.granules[0][ch].is_short() && targets_[ch].block_type != BlockType::short_windows;
    for (float step = 0.125F;; log2_lambda += step, step *= 1.5F) {
      search_channel(plan_, targets_[ch], log2_lambda, may_share ? &frame_.data[0][ch].scalefac : nullptr, memory_,
                     coded_);
      if (coded_.info.part2_3_length <= kMaxPart23Bits) break;
    }
    frame_.side.granules[gr][ch] = coded_.info;
    frame_.data[gr][ch] = coded_.data;
    std::ranges::copy(coded_.scfsi, frame_.side.scfsi[ch]);
  }

  /// Returns the bits of its main data, in whole bytes.
  int code_frame(int frame, float log2_lambda) {
    frame_.header = plan_.header;
    frame_.header.mode_extension = mid_side_[frame] ? kMsStereoBit : 0;
    int bits = 0;
    for (int gr = 0; gr < plan_.header.granules(); ++gr) {
      set_targets(granules_of(frame)[gr], mid_side_[frame]);
      for (int ch = 0; ch < plan_.header.channels(); ++ch) {
        code_channel(gr, ch, log2_lambda);
        bits += frame_.side.granules[gr][ch].part2_3_length;
      }
    }
    return (bits + 7) / 8 * 8;
  }

  const StreamPlan& plan_;
  Analyser analyser_;
  Pricing pricing_;
  search::RateControl rate_control_;
  std::span<const GranuleSpectrum> spectra_;
  std::vector<bool> mid_side_;  // by frame
  std::vector<search::FrameDemand> demands_;
  std::array<ChannelTarget, 2> targets_;
  SearchMemory memory_{};
  CodedChannel coded_;
  Layer3Frame frame_;
  LooseFrameWriter writer_;
};

}  // namespace

std::unique_ptr<SegmentCoder> make_cost_coder(const StreamPlan& plan) { return std::make_unique<CostCoder>(plan); }

}  // namespace sone::mpa::layer3
