#include "encoder/mpa/layer3/layer3_encoder.h"

#include "build_config.h"
#include "codec/status.h"
#include "encoder/mpa/layer3/chains.h"
#include "encoder/mpa/layer3/reservoir.h"

namespace sone::mpa::layer3 {
namespace {

class Layer3Encoder final : public FormatEncoder {
 public:
  explicit Layer3Encoder(const StreamPlan& plan)
      : plan_(plan),
        info_{plan.header.samples_per_frame(), kPolyphaseDelaySamples + kGranuleLines, plan.bandwidth_hz, {}},
        reservoir_(plan_) {}

  const EncoderInfo& info() const override { return info_; }

  Framing framing() const override {
    return {.history = Analyser::kHistory,
            .lookahead = info_.frame_length,
            .frames_per_segment = plan_.frames_per_segment(),
            .held_frames = kLiveReservoirFrames};
  }

  std::unique_ptr<Chain> make_chain() const override {
    if (!SONE_BASELINES) return make_cost_chain(plan_, make_masking_analyser(plan_));
    auto analyser = plan_.config.psy_model == PsyModel::sone ? make_masking_analyser(plan_) : make_iso_analyser(plan_);
    return (plan_.config.search == Search::trellis ? make_cost_chain : make_two_loop_chain)(plan_, std::move(analyser));
  }

  Status change_rate(const EncoderConfig& config) override { return plan_.set_rate(config); }

  int spare_frame_bits() const override {
    return plan_.config.rate_mode == RateMode::quality ? plan_.max_main_data_bits() : plan_.allowance_bits(0);
  }

  void assemble(PacketQueue& coded, PacketQueue& finished) override {
    while (const auto packet = coded.pop()) reservoir_.add(packet->bytes, finished);
  }
  void release_held(PacketQueue& finished) override { reservoir_.flush(finished); }

 private:
  StreamPlan plan_;
  EncoderInfo info_;
  Reservoir reservoir_;
};

}  // namespace

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning) {
  const Result<StreamPlan> plan = plan_stream(config, tuning);
  SONE_TRY(plan);
  return std::unique_ptr<FormatEncoder>(std::make_unique<Layer3Encoder>(*plan));
}

}  // namespace sone::mpa::layer3
