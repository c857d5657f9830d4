#include "sone/encoder.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "codec/dsp/interleave.h"
#include "codec/status.h"
#include "encoder/config_check.h"
#include "encoder/segment_pipeline.h"

namespace sone {
namespace {

Result<std::unique_ptr<FormatEncoder>> make_format_encoder(const EncoderConfig& config) {
  switch (config.codec) {
    default:
      return unsupported("there is no encoder for " + std::string(name(config.codec)));
  }
}

}  // namespace

struct Encoder::State {
  State(std::unique_ptr<FormatEncoder> format, const EncoderConfig& config)
      : pipeline(std::move(format), config.format.channels, config.threads), channels(config.format.channels) {}

  SegmentPipeline pipeline;
  size_t channels;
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

std::optional<Packet> Encoder::next_packet() { return state_->pipeline.next_packet(); }

int64_t Encoder::input_samples() const { return state_->pipeline.input_samples(); }

int Encoder::padding_samples() const {
  return static_cast<int>(state_->pipeline.total_frames() * info().frame_length - info().delay_samples -
                          input_samples());
}

}  // namespace sone
