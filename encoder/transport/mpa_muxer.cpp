#include "encoder/transport/mpa_muxer.h"

#include "encoder/transport/info_frame_builder.h"

namespace sone::transport {
namespace {

/// A live stream whose output cannot be overwritten gets no info frame. Players would play the unfinished frame as
/// silence, which is a frame more of delay, and nothing that it says of the bitrate need stay true.
bool has_info_frame(const EncoderConfig& config, const Output& output) {
  return config.codec == Codec::mp3 && config.container == Container::mpa && (!config.live || output.can_overwrite());
}

class MpaMuxer final : public Muxer {
 public:
  MpaMuxer(const EncoderConfig& config, const EncoderInfo& info, Output& output) : output_(&output) {
    if (has_info_frame(config, output)) info_frame_.emplace(config, info);
    output.reserve(size_t{2} * mpa::kMaxFrameBytes);
  }

  Status write(const Packet& packet) override {
    if (info_frame_) {
      info_frame_->add(packet.bytes);
      if (output_->position() == 0) output_->append(info_frame_->build(std::nullopt));
    }
    output_->append(packet.bytes);
    return {};
  }

  void set_length(int64_t input_samples) override { input_samples_ = input_samples; }

  Status finish() override {
    if (!info_frame_ || !output_->can_overwrite()) return {};
    return output_->overwrite(0, info_frame_->build(input_samples_));
  }

 private:
  Output* output_;
  std::optional<InfoFrameBuilder> info_frame_;
  int64_t input_samples_ = 0;
};

}  // namespace

std::unique_ptr<Muxer> make_mpa_muxer(const EncoderConfig& config, const EncoderInfo& info, Output& output) {
  return std::make_unique<MpaMuxer>(config, info, output);
}

}  // namespace sone::transport
