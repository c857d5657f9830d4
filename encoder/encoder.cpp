#include "sone/encoder.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "codec/container/info_frame.h"
#include "codec/container/muxer.h"
#include "codec/dsp/interleave.h"
#include "codec/status.h"
#include "encoder/config_check.h"
#include "encoder/factory.h"
#include "encoder/segment_pipeline.h"

namespace sone {
namespace {

EncoderConfig fitted_to_container(EncoderConfig config) {
  if (const std::optional<int> most = container::max_packet_bytes(config)) {
    config.max_packet_bytes = config.max_packet_bytes > 0 ? std::min(config.max_packet_bytes, *most) : *most;
  }
  return config;
}

int input_channels(const EncoderConfig& config) { return config.format.channels + (config.aac.voice_over ? 1 : 0); }

}  // namespace

struct Encoder::State {
  State(std::unique_ptr<FormatEncoder> format, const EncoderConfig& config)
      : pipeline(std::move(format), input_channels(config), config.threads), channels(input_channels(config)) {
    if (config.codec == Codec::mp3 && config.container == Container::raw) info_frame.emplace(config, pipeline.info());
  }

  SegmentPipeline pipeline;
  size_t channels;
  bool flushed = false;
  std::optional<container::InfoFrameBuilder> info_frame;
};

Result<Encoder> Encoder::create(const EncoderConfig& config) {
  SONE_TRY(check_common_settings(config));
  auto format = make_format_encoder(fitted_to_container(config));
  SONE_TRY(format);
  return Encoder(std::make_unique<State>(std::move(*format), config));
}

Encoder::Encoder(std::unique_ptr<State> state) : state_(std::move(state)) {}
Encoder::Encoder(Encoder&&) noexcept = default;
Encoder& Encoder::operator=(Encoder&&) noexcept = default;
Encoder::~Encoder() = default;

const EncoderInfo& Encoder::info() const { return state_->pipeline.info(); }

Status Encoder::write(std::span<const float> pcm) {
  const size_t channels = state_->channels;
  if (state_->flushed) return invalid_argument("the encoder takes no input after it has been flushed");
  if (pcm.size() % channels != 0) {
    return invalid_argument(std::to_string(pcm.size()) + " values are not whole samples of " +
                            std::to_string(channels) + " channels");
  }
  if (!dsp::all_finite(pcm)) {
    const size_t bad = std::ranges::find_if_not(pcm, [](float value) { return std::isfinite(value); }) - pcm.begin();
    return invalid_data("sample " + std::to_string(input_samples() + bad / channels) + " of channel " +
                        std::to_string(bad % channels + 1) + " is " + (std::isnan(pcm[bad]) ? "NaN" : "infinite"));
  }
  state_->pipeline.write(pcm);
  return {};
}

Status Encoder::flush() {
  if (!std::exchange(state_->flushed, true)) state_->pipeline.flush();
  return {};
}

std::optional<Packet> Encoder::next_packet() {
  const std::optional<Packet> packet = state_->pipeline.next_packet();
  if (packet && state_->info_frame) state_->info_frame->add(packet->bytes);
  return packet;
}

std::vector<uint8_t> Encoder::info_frame() const {
  return state_->info_frame ? state_->info_frame->build(input_samples()) : std::vector<uint8_t>();
}

int64_t Encoder::input_samples() const { return state_->pipeline.input_samples(); }

int Encoder::padding_samples() const {
  return static_cast<int>(state_->pipeline.total_frames() * info().frame_length - info().delay_samples -
                          input_samples());
}

}  // namespace sone
