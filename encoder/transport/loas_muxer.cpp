#include "encoder/transport/loas_muxer.h"

#include "codec/container/loas.h"
#include "codec/status.h"
#include "encoder/transport/latm_writer.h"

namespace sone::transport {
namespace {

using namespace container;

class LoasMuxer final : public Muxer {
 public:
  LoasMuxer(const EncoderConfig& config, const aac::AudioSpecificConfig& stream, Output& output)
      : output_(&output), latm_(config, stream) {
    output.reserve(kLoasHeaderBytes + kMaxLoasElementBytes);
  }

  Status write(const Packet& packet) override {
    const Bytes element = latm_.write(packet);
    if (element.size() > kMaxLoasElementBytes) return limit_exceeded("a frame is too long for LOAS; use mp4");
    output_->append(loas_header(element.size()));
    output_->append(element);
    return {};
  }

  void prepare_join_point() override { latm_.repeat_config(); }

 private:
  Output* output_;
  LatmWriter latm_;
};

}  // namespace

std::unique_ptr<Muxer> make_loas_muxer(const EncoderConfig& config, const aac::AudioSpecificConfig& stream,
                                       Output& output) {
  return std::make_unique<LoasMuxer>(config, stream, output);
}

}  // namespace sone::transport
