#include "encoder/mpa/layer12/layer12_encoder.h"

#include <algorithm>

#include "codec/status.h"
#include "encoder/mpa/layer12/bitrate_plan.h"
#include "encoder/mpa/layer12/cost_allocator.h"
#include "encoder/mpa/layer12/iso_allocator.h"
#include "encoder/mpa/stream_header.h"

namespace sone::mpa::layer12 {
namespace {

/// Frames owe each other nothing, so a segment's length matters only as the span over which an average is kept.
constexpr int kConstantSegmentSamples = 32 * 1152;
constexpr int kVariableSegmentSamples = 256 * 1152;

class Coder final : public SegmentCoder {
 public:
  explicit Coder(const AllocatorSettings& settings)
      : header_(settings.header),
        bitrate_bps_(settings.config.bitrate_bps),
        allocator_(settings.config.psy_model == PsyModel::sone ? make_cost_allocator(settings)
                                                               : make_iso_allocator(settings)) {
    if (settings.config.rate_mode != RateMode::constant) planner_.emplace(settings);
  }

  void encode(const Segment& segment, PacketQueue& packets) override {
    allocator_->begin(segment);
    const std::span<const int> bitrate_indices = planner_ ? plan_bitrates(segment) : std::span<const int>();
    for (int index = 0; index < segment.frames; ++index) {
      frame_ = {.header = header_};
      Header& header = frame_.header;
      if (planner_) {
        header.bitrate_index = bitrate_indices[index];
      } else {
        header.padding_bit = needs_padding(header_, bitrate_bps_, segment.first_frame + index);
      }
      const int frame_bytes = planner_ ? header.frame_bytes() : header.frame_bytes_at(bitrate_bps_);
      allocator_->fill(index, subband_samples(segment, index), frame_bytes, frame_);
      writer_.clear();
      write_frame(frame_, frame_bytes, writer_);
      packets.push({writer_.bytes(), std::nullopt});
    }
  }

 private:
  const SubbandSamples& subband_samples(const Segment& segment, int index) {
    const int length = header_.samples_per_frame();
    for (int ch = 0; ch < header_.channels(); ++ch)
      analyze(segment.pcm[ch] + index * length, std::span(samples_.slots[ch]).first(length / kSubbands));
    return samples_;
  }

  std::span<const int> plan_bitrates(const Segment& segment) {
    demands_.clear();
    for (int index = 0; index < segment.frames; ++index)
      demands_.push_back(allocator_->demand(index, subband_samples(segment, index)));
    return planner_->plan(demands_);
  }

  const Header header_;
  const int bitrate_bps_;
  std::unique_ptr<Allocator> allocator_;
  std::optional<BitratePlanner> planner_;  // unless the bitrate is constant

  std::vector<search::BitDemand> demands_;  // from here on, scratch
  SubbandSamples samples_ = {};
  Layer12Frame frame_;
  BitWriter writer_;
};

class Encoder final : public FormatEncoder {
 public:
  Encoder(const Header& header, const EncoderConfig& config, const Tuning& tuning)
      : settings_{header, SubbandLayout(header).sblimit, config, tuning} {
    const int rate_hz = header.sample_rate_hz();
    if (config.bandwidth_hz > 0)
      settings_.subbands = std::min(settings_.subbands, (2 * kSubbands * config.bandwidth_hz + rate_hz - 1) / rate_hz);
    info_.frame_length = header.samples_per_frame();
    info_.delay_samples = kPolyphaseDelaySamples;
    info_.bandwidth_hz = settings_.subbands * rate_hz / (2 * kSubbands);
  }

  const EncoderInfo& info() const override { return info_; }

  Framing framing() const override {
    const bool is_constant = settings_.config.rate_mode == RateMode::constant;
    return {
        .history = Allocator::kReachSamples,
        .lookahead = Allocator::kReachSamples,
        .frames_per_segment = (is_constant ? kConstantSegmentSamples : kVariableSegmentSamples) / info_.frame_length};
  }

  std::unique_ptr<SegmentCoder> make_coder() const override { return std::make_unique<Coder>(settings_); }

 private:
  AllocatorSettings settings_;
  EncoderInfo info_;
};

}  // namespace

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning) {
  const Result<Header> header = stream_header(config);
  SONE_TRY(header);
  return std::unique_ptr<FormatEncoder>(std::make_unique<Encoder>(*header, config, tuning));
}

}  // namespace sone::mpa::layer12
