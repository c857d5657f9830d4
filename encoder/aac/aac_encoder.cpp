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
        info_{plan_.stream.frame_length, plan_.delay_samples(), plan_.bandwidth_hz,
              write_audio_specific_config(plan_.stream)} {}

  const EncoderInfo& info() const override { return info_; }
  Framing framing() const override { return core_framing(plan_, method_); }
  std::unique_ptr<Chain> make_chain() const override { return make_core_chain(plan_, method_, nullptr); }
  int spare_frame_bits() const override { return plan_.spare_bits(plan_.least_extension_bits); }

  Status change_rate(const EncoderConfig& config) override {
    return plan_.set_rate(config, plan_.least_extension_bits);
  }

 private:
  StreamPlan plan_;
  CoreMethod method_;
  EncoderInfo info_;
};

}  // namespace

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning,
                                                    const CoreMethod& method) {
  auto plan = plan_stream(config, tuning, range_compressor_bits(config));
  SONE_TRY(plan);
  return std::unique_ptr<FormatEncoder>(std::make_unique<AacEncoder>(*plan, method));
}

}  // namespace sone::aac
