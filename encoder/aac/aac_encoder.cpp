#include "encoder/aac/aac_encoder.h"

#include "codec/status.h"
#include "encoder/aac/core_coder.h"
#include "encoder/aac/range_compressor.h"

namespace sone::aac {
namespace {

class AacEncoder final : public FormatEncoder {
 public:
  explicit AacEncoder(const StreamPlan& plan)
      : plan_(plan),
        info_{kFrameLength, CoreCoder::kDelaySamples, plan_.bandwidth_hz, write_audio_specific_config(plan_.stream)} {}

  const EncoderInfo& info() const override { return info_; }
  Framing framing() const override { return compresses() ? range_compressor_framing(plan_) : core_framing(plan_); }
  std::unique_ptr<SegmentCoder> make_coder() const override {
    return compresses() ? make_range_compressor(plan_) : make_core_coder(plan_);
  }

 private:
  bool compresses() const { return plan_.config.aac.dynamic_range_control; }

  StreamPlan plan_;
  EncoderInfo info_;
};

}  // namespace

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning) {
  auto plan = plan_stream(config, tuning, config.aac.dynamic_range_control ? range_compressor_bits() : 0);
  SONE_TRY(plan);
  return std::unique_ptr<FormatEncoder>(std::make_unique<AacEncoder>(*plan));
}

}  // namespace sone::aac
