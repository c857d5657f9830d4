#include "encoder/he_aac/he_aac_encoder.h"

#include "codec/status.h"
#include "encoder/he_aac/he_aac_chain.h"

namespace sone::he_aac {
namespace {

class HeAacEncoder final : public FormatEncoder {
 public:
  HeAacEncoder(StreamPlan plan, const aac::CoreMethod& core_method)
      : plan_(std::move(plan)),
        core_method_(core_method),
        info_{plan_.frame_length(), plan_.delay_samples(), plan_.bandwidth_hz(),
              write_audio_specific_config(plan_.core.stream)} {}

  const EncoderInfo& info() const override { return info_; }
  Framing framing() const override { return he_aac::framing(plan_, core_method_); }
  std::unique_ptr<Chain> make_chain() const override { return he_aac::make_chain(plan_, core_method_); }

  int spare_frame_bits() const override { return plan_.core.spare_bits(plan_.core.least_extension_bits); }

  Status change_rate(const EncoderConfig& config) override {
    SONE_TRY(plan_.set_rate(config));
    info_.bandwidth_hz = plan_.bandwidth_hz();
    return {};
  }

 private:
  StreamPlan plan_;
  aac::CoreMethod core_method_;
  EncoderInfo info_;
};

}  // namespace

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning,
                                                    const aac::CoreMethod& core_method) {
  Result<StreamPlan> plan = plan_stream(config, tuning);
  SONE_TRY(plan);
  return std::unique_ptr<FormatEncoder>(std::make_unique<HeAacEncoder>(std::move(*plan), core_method));
}

}  // namespace sone::he_aac
