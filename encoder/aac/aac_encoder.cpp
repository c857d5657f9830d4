#include "encoder/aac/aac_encoder.h"

#include "codec/status.h"
#include "encoder/aac/range_compressor.h"

namespace sone::aac {
namespace {

class AacEncoder final : public FormatEncoder {
 public:
  AacEncoder(const StreamPlan& plan, const CoreMethod& method)
      : plan_(plan),
        method_(method),
        info_{kFrameLength, kCoreDelaySamples, plan_.bandwidth_hz, write_audio_specific_config(plan_.stream)} {}

  const EncoderInfo& info() const override { return info_; }
  Framing framing() const override {
    return compresses() ? range_compressor_framing(plan_, method_) : method_.framing(plan_);
  }
  std::unique_ptr<Chain> make_chain() const override {
    return compresses() ? make_range_compressor(plan_, method_) : method_.make_chain(plan_, nullptr);
  }
  Status change_rate(const EncoderConfig& config) override {
    return plan_.set_rate(config, plan_.least_extension_bits);
  }

 private:
  bool compresses() const { return plan_.config.aac.dynamic_range_control; }

  StreamPlan plan_;
  CoreMethod method_;
  EncoderInfo info_;
};

}  // namespace

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning,
                                                    const CoreMethod& method) {
  auto plan = plan_stream(config, tuning, config.aac.dynamic_range_control ? range_compressor_bits() : 0);
  SONE_TRY(plan);
  return std::unique_ptr<FormatEncoder>(std::make_unique<AacEncoder>(*plan, method));
}

}  // namespace sone::aac
