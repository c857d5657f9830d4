#include "codec/container/loas.h"

#include "codec/container/framed_demuxer.h"
#include "codec/container/latm.h"
#include "codec/status.h"

namespace sone::container {
namespace {

constexpr uint32_t kLoasSyncword = 0x2B7;
constexpr int kSyncBits = 11;
constexpr int kLengthBits = 13;

class LoasDemuxer final : public FramedDemuxer {
 public:
  using FramedDemuxer::FramedDemuxer;

  std::unique_ptr<Demuxer> clone() const override { return std::make_unique<LoasDemuxer>(*this); }

 private:
  /// AudioMuxElement
  Status unpack(Bytes frame) override {
    BitReader reader(after(frame, kLoasHeaderBytes));
    if (!reader.read_flag()) {  // useSameStreamMux
      const auto config = read_stream_mux_config(reader);
      SONE_TRY(config);
      update(aac_, config->audio);
      samples_per_frame_ = config->audio.frame_length;
      frames_per_transport_frame_ = config->sub_frames;
    }
    if (!aac_) return invalid_data("a LATM frame comes before any configuration");
    for (int i = 0; i < frames_per_transport_frame_; ++i) {
      SONE_TRY(read_latm_payload(reader, payload_));
      add_frame(payload_.bytes());
    }
    return {};
  }

  BitWriter payload_;
};

}  // namespace

size_t loas_frame_bytes(Bytes bytes) {
  BitReader reader(bytes);
  if (bytes.size() < kLoasHeaderBytes || reader.read(kSyncBits) != kLoasSyncword) return 0;
  const size_t length = reader.read(kLengthBits);
  return length > 0 ? kLoasHeaderBytes + length : 0;
}

std::array<uint8_t, kLoasHeaderBytes> loas_header(size_t element_bytes) {
  const size_t bits = kLoasSyncword << kLengthBits | element_bytes;
  return {static_cast<uint8_t>(bits >> 16), static_cast<uint8_t>(bits >> 8), static_cast<uint8_t>(bits)};
}

std::unique_ptr<Demuxer> make_loas_demuxer(const FrameSync& sync) { return std::make_unique<LoasDemuxer>(sync); }

}  // namespace sone::container
