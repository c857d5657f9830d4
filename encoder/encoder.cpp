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
#include "encoder/pipeline/live_pipeline.h"
#include "encoder/pipeline/segment_pipeline.h"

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
  State(std::unique_ptr<FormatEncoder> format, const EncoderConfig& settings)
      : config(settings), channels(input_channels(config)) {
    if (config.live) {
      auto created = std::make_unique<LivePipeline>(std::move(format), channels, config.format.sample_rate_hz);
      live = created.get();
      pipeline = std::move(created);
    } else {
      pipeline = std::make_unique<SegmentPipeline>(std::move(format), channels, config.threads);
    }
    if (config.codec == Codec::mp3 && config.container == Container::raw) info_frame.emplace(config, pipeline->info());
  }

  Status check_controllable() const {
    if (live == nullptr) return invalid_argument("only a live encoder can be controlled while it runs");
    if (flushed) return invalid_argument("the encoder cannot be controlled after it has been flushed");
    return {};
  }

  Status change_rate(const EncoderConfig& wanted) {
    SONE_TRY(check_controllable());
    SONE_TRY(check_common_settings(wanted));
    SONE_TRY(live->change_rate(wanted));
    config = wanted;
    return {};
  }

  EncoderConfig config;
  int channels;
  std::unique_ptr<Pipeline> pipeline;
  LivePipeline* live = nullptr;  // the same, if it is live
  bool flushed = false;
  std::optional<container::InfoFrameBuilder> info_frame;
};

Result<Encoder> Encoder::create(const EncoderConfig& config) {
  SONE_TRY(check_common_settings(config));
  const EncoderConfig fitted = fitted_to_container(config);
  auto format = make_format_encoder(fitted);
  SONE_TRY(format);
  return Encoder(std::make_unique<State>(std::move(*format), fitted));
}

Encoder::Encoder(std::unique_ptr<State> state) : state_(std::move(state)) {}
Encoder::Encoder(Encoder&&) noexcept = default;
Encoder& Encoder::operator=(Encoder&&) noexcept = default;
Encoder::~Encoder() = default;

const EncoderInfo& Encoder::info() const { return state_->pipeline->info(); }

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
  state_->pipeline->write(pcm);
  return {};
}

Status Encoder::flush() {
  if (!std::exchange(state_->flushed, true)) state_->pipeline->flush();
  return {};
}

std::optional<Packet> Encoder::next_packet() {
  const std::optional<Packet> packet = state_->pipeline->next_packet();
  if (packet && state_->info_frame) state_->info_frame->add(packet->bytes);
  return packet;
}

Status Encoder::set_bitrate(int bitrate_bps) {
  EncoderConfig wanted = state_->config;
  if (wanted.rate_mode == RateMode::quality)
    return invalid_argument("a stream of constant quality has no bitrate to change; set its quality");
  wanted.bitrate_bps = bitrate_bps;
  return state_->change_rate(wanted);
}

Status Encoder::set_quality(float quality) {
  EncoderConfig wanted = state_->config;
  if (wanted.rate_mode != RateMode::quality)
    return invalid_argument("a stream of constant or average bitrate has no quality to change; set its bitrate");
  wanted.quality = quality;
  return state_->change_rate(wanted);
}

Status Encoder::set_max_reservoir_bits(std::optional<int> bits) {
  EncoderConfig wanted = state_->config;
  wanted.max_reservoir_bits = bits;
  return state_->change_rate(wanted);
}

Status Encoder::request_join_point() {
  SONE_TRY(state_->check_controllable());
  state_->live->request_join_point();
  return {};
}

std::vector<uint8_t> Encoder::info_frame() const {
  return state_->info_frame ? state_->info_frame->build(input_samples()) : std::vector<uint8_t>();
}

int64_t Encoder::input_samples() const { return state_->pipeline->input_samples(); }

int Encoder::padding_samples() const {
  return static_cast<int>(state_->pipeline->total_frames() * info().frame_length - info().delay_samples -
                          input_samples());
}

}  // namespace sone
