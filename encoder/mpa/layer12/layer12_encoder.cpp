#include "encoder/mpa/layer12/layer12_encoder.h"

#include "build_config.h"
#include "codec/status.h"
#include "encoder/mpa/layer12/bitrate_plan.h"
#include "encoder/mpa/layer12/cost_allocator.h"
#include "encoder/mpa/layer12/iso_allocator.h"
#include "encoder/mpa/stream_header.h"

namespace sone::mpa::layer12 {
namespace {

/// A frame's size is decided before it is quantised, so there is never a second attempt.
class Layer12Chain final : public Chain {
 public:
  explicit Layer12Chain(const StreamPlan& plan)
      : plan_(plan),
        allocator_(!SONE_BASELINES || plan.config.psy_model == PsyModel::sone ? make_cost_allocator(plan)
                                                                              : make_iso_allocator(plan)) {
    if (!plan.is_constant()) planner_.emplace(plan);
    writer_.reserve(kMaxFrameBytes);
  }

  void start(const Segment& segment) override {
    segment_ = segment;
    next_to_analyse_ = segment.first_frame;
    split_frame_.reset();
    allocator_->start(segment);
    if (planner_) planner_->start(segment);
  }

  void code_frame(int64_t frame, PacketQueue& packets) override {
    // With no windows to agree on, only the average bitrate of a file gains from looking ahead.
    const bool looks_ahead = plan_.config.rate_mode == RateMode::average && !segment_.is_live();
    analyse(looks_ahead ? *segment_.end_frame - 1 : frame);
    const int frame_bytes = decide_size(frame);
    const int audio_bytes = frame_bytes - static_cast<int>(segment_.ancillary_bytes().size());
    start_in_plain_stereo(frame, audio_bytes);
    allocator_->fill(frame, subband_samples(frame), audio_bytes, frame_);
    packets.push(commit(frame_bytes));
  }

  void adopt_rate(int64_t /*frame*/) override {
    if (planner_) planner_->adopt_rate();
  }

 private:
  void analyse(int64_t last_frame) {
    for (; next_to_analyse_ <= last_frame; ++next_to_analyse_) {
      allocator_->analyse(next_to_analyse_);
      if (planner_)
        planner_->announce(next_to_analyse_, allocator_->demand(next_to_analyse_, subband_samples(next_to_analyse_)));
    }
  }

  /// Sets the frame's header, and returns its bytes.
  int decide_size(int64_t frame) {
    frame_ = {.header = plan_.header};
    Header& header = frame_.header;
    if (!planner_) {
      header.padding_bit = needs_padding(plan_.header, plan_.config.bitrate_bps, frame);
      return header.frame_bytes_at(plan_.config.bitrate_bps);
    }
    size_ = planner_->decide(frame);
    header.bitrate_index = size_.bitrate_index;
    return header.frame_bytes();
  }

  /// FFmpeg takes a stream to start at the first two frames that have the same mode, and drops those before.
  void start_in_plain_stereo(int64_t frame, int frame_bytes) {
    const Header plain = with_stereo_choice(frame_.header, kNoIntensity);
    if (frame < 2 && is_possible(plain, frame_bytes)) frame_.header = plain;
  }

  Packet commit(int frame_bytes) {
    if (planner_) planner_->commit(size_);
    allocator_->commit(frame_.header);
    writer_.clear();
    write_frame(frame_, frame_bytes, writer_, segment_.ancillary_bytes());
    return {writer_.bytes(), std::nullopt, true};
  }

  const SubbandSamples& subband_samples(int64_t frame) {
    const int length = plan_.header.samples_per_frame();
    for (int ch = 0; ch < plan_.header.channels() && split_frame_ != frame; ++ch)
      mpa::analyse(segment_.pcm->at(ch, frame * length), std::span(samples_.slots[ch]).first(length / kSubbands));
    split_frame_ = frame;
    return samples_;
  }

  const StreamPlan& plan_;
  std::unique_ptr<Allocator> allocator_;
  std::optional<BitratePlanner> planner_;  // unless the bitrate is constant
  Segment segment_;
  int64_t next_to_analyse_ = 0;

  std::optional<int64_t> split_frame_;  // the one in samples_
  SubbandSamples samples_ = {};
  BitratePlanner::Decision size_{};
  Layer12Frame frame_;
  BitWriter writer_;
};

class Layer12Encoder final : public FormatEncoder {
 public:
  explicit Layer12Encoder(const StreamPlan& plan)
      : plan_(plan), info_{plan.header.samples_per_frame(), kPolyphaseDelaySamples, plan.bandwidth_hz(), {}} {}

  const EncoderInfo& info() const override { return info_; }
  Framing framing() const override {
    return {Allocator::kHistory, lookahead_samples(plan_.header), plan_.frames_per_segment()};
  }
  std::unique_ptr<Chain> make_chain() const override { return std::make_unique<Layer12Chain>(plan_); }

  int spare_frame_bits() const override {
    if (plan_.is_constant()) return available_bits(plan_.header, plan_.header.frame_bytes_at(plan_.config.bitrate_bps));
    Header smallest = plan_.header;
    smallest.bitrate_index = usable_bitrate_indices(plan_.header, plan_.config)[0];
    return available_bits(smallest, smallest.frame_bytes());
  }

  Status change_rate(const EncoderConfig& config) override {
    const Result<Header> header = changed_stream_header(plan_.header, plan_.config.bitrate_bps, config);
    SONE_TRY(header);
    plan_.config = config;
    plan_.header = *header;
    info_.bandwidth_hz = plan_.bandwidth_hz();
    return {};
  }

 private:
  StreamPlan plan_;
  EncoderInfo info_;
};

/// Overrides some of the constants that all formats share with values fitted to these layers. Their subbands are too
/// wide to follow the mask closely, and a subband that is coded at all takes two bits a sample.
Tuning adapted(Tuning tuning) {
  tuning.noise_exponent -= 0.08F;
  tuning.envelope_exponent -= 0.08F;
  tuning.loud_upward_slope_db -= 4;
  tuning.hole_price *= 0.7F;
  return tuning;
}

}  // namespace

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning) {
  const Result<Header> header = stream_header(config);
  SONE_TRY(header);
  return std::unique_ptr<FormatEncoder>(std::make_unique<Layer12Encoder>(StreamPlan{config, adapted(tuning), *header}));
}

}  // namespace sone::mpa::layer12
