#include "encoder/transport/adif_muxer.h"

#include "codec/aac/layout.h"
#include "codec/container/adif.h"

namespace sone::transport {
namespace {

class AdifMuxer final : public Muxer {
 public:
  AdifMuxer(const EncoderConfig& config, const aac::AudioSpecificConfig& stream, Output& output)
      : output_(&output), program_(aac::program_of(stream)), bitrate_bps_(config.bitrate_bps) {}

  Status write(const Packet& packet) override {
    if (output_->position() == 0) {
      BitWriter header;
      container::write_adif_header(header, program_, bitrate_bps_, packet.reservoir_bits);
      output_->append(header.bytes());
    }
    output_->append(packet.bytes);
    return {};
  }

 private:
  Output* output_;
  aac::ProgramConfig program_;
  int bitrate_bps_;
};

}  // namespace

std::unique_ptr<Muxer> make_adif_muxer(const EncoderConfig& config, const aac::AudioSpecificConfig& stream,
                                       Output& output) {
  return std::make_unique<AdifMuxer>(config, stream, output);
}

}  // namespace sone::transport
