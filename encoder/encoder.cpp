#include "sone/encoder.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "codec/dsp/interleave.h"
#include "codec/status.h"
#include "encoder/chain/settings.h"
#include "encoder/config_check.h"
#include "encoder/factory.h"
#include "encoder/pipeline/live_pipeline.h"
#include "encoder/pipeline/segment_pipeline.h"
#include "encoder/transport/framing.h"
#include "encoder/transport/packager.h"

namespace sone {
namespace {

int input_channels(const EncoderConfig& config) { return config.format.channels + (config.aac.voice_over ? 1 : 0); }

std::unique_ptr<Pipeline> make_pipeline(std::unique_ptr<FormatEncoder> format, const EncoderConfig& config) {
  const int channels = input_channels(config);
  if (runs_live(config))
    return std::make_unique<LivePipeline>(std::move(format), channels, config.format.sample_rate_hz);
  return std::make_unique<SegmentPipeline>(std::move(format), channels, config.format.sample_rate_hz, config.threads);
}

}  // namespace

struct Encoder::State {
  State(std::unique_ptr<FormatEncoder> format, const EncoderConfig& settings)
      : config(settings),
        channels(input_channels(config)),
        pipeline(make_pipeline(std::move(format), config)),
        live(runs_live(config) ? static_cast<LivePipeline*>(pipeline.get()) : nullptr),
        packager(config, pipeline->info()) {
    pipeline->set_least_frames(transport::least_frames(config));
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
  LivePipeline* live;  // the same, if it is live
  transport::Packager packager;
  bool flushed = false;
};

Result<Encoder> Encoder::create(const EncoderConfig& config) {
  SONE_TRY(check_common_settings(config));
  auto format = make_format_encoder(config);
  SONE_TRY(format);
  return Encoder(std::make_unique<State>(std::move(*format), config));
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
  while (const std::optional<Packet> coded = state_->pipeline->next_packet()) {
    if (const std::optional<Packet> packet = state_->packager.package(*coded)) return packet;
  }
  return state_->flushed ? state_->packager.finish() : std::nullopt;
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
  state_->packager.prepare_join_point(state_->live->next_frame());
  return {};
}

Status Encoder::add_ancillary_data(std::span<const uint8_t> bytes) {
  SONE_TRY(state_->check_controllable());
  return state_->live->add_ancillary_data(bytes);
}

std::vector<uint8_t> Encoder::info_frame() const { return state_->packager.info_frame(input_samples()); }

std::span<const uint8_t> Encoder::stream_mux_config() const { return state_->packager.stream_mux_config(); }

int64_t Encoder::input_samples() const { return state_->pipeline->input_samples(); }

int Encoder::padding_samples() const {
  return static_cast<int>(state_->pipeline->total_frames() * info().frame_length - info().delay_samples -
                          input_samples());
}

}  // namespace sone
