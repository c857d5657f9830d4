#include "encoder/aac/aac_encoder.h"

#include <utility>

#include "codec/status.h"
#include "encoder/aac/core_coder.h"

namespace sone::aac {
namespace {

class AacEncoder final : public FormatEncoder {
 public:
  explicit AacEncoder(StreamPlan plan)
      : plan_(std::move(plan)),
        info_{kFrameLength, CoreCoder::kDelaySamples, plan_.bandwidth_hz, write_audio_specific_config(plan_.stream)} {}

  const EncoderInfo& info() const override { return info_; }
  Framing framing() const override { return core_framing(plan_); }
  std::unique_ptr<SegmentCoder> make_coder() const override { return make_core_coder(plan_); }

 private:
  StreamPlan plan_;
  EncoderInfo info_;
};

}  // namespace

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning) {
  auto plan = plan_stream(config, tuning);
  SONE_TRY(plan);
  return std::unique_ptr<FormatEncoder>(std::make_unique<AacEncoder>(std::move(*plan)));
}

}  // namespace sone::aac
