#include "decoder/mpa/mpa_decoder.h"

#include "codec/status.h"

namespace sone::mpa {
namespace {

class Decoder final : public FrameDecoder {
 public:
  Status decode(const CodedFrame&, DecodedFrame&) override { return unsupported("MPEG audio is not decoded yet"); }
  void conceal(DecodedFrame& decoded) override { decoded.length = 0; }
  void reset() override {}
  std::optional<int> memory_frames() const override { return std::nullopt; }
};

}  // namespace

std::unique_ptr<FrameDecoder> make_decoder(const DecoderConfig&) { return std::make_unique<Decoder>(); }

}  // namespace sone::mpa
