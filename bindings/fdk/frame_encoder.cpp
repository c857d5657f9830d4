#include "bindings/fdk/frame_encoder.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "bindings/fdk/facts.h"
#include "bindings/fdk/speakers.h"
#include "sone/pcm.h"

namespace sone::fdk {
namespace {

/// The frames that a live encoder takes before the one that brings its first packet.
int frames_of_look_ahead(const EncoderInfo& info) {
  return (*info.max_wait_samples - info.delay_samples) / info.frame_length;
}

/// For calls that fail only after a flush, on samples that are not finite, or on an encoder that is not live.
void expect_success([[maybe_unused]] const Status& status) { assert(status); }

}  // namespace

FrameEncoder::FrameEncoder(Encoder encoder, const EncoderConfig& config)
    : encoder_(std::move(encoder)),
      config_(config),
      frame_length_(encoder_.info().frame_length),
      lead_frames_(frames_of_look_ahead(encoder_.info())),
      warm_up_frames_(std::max(2, config.aac.blocks_per_frame)),
      recent_frames_(static_cast<size_t>(warm_up_frames_ + lead_frames_ + 1) * frame_length_ * config.format.channels),
      owed_samples_(delay_samples()) {
  packet_.reserve(config.max_packet_bytes);
}

void FrameEncoder::start() {
  for (int age = lead_frames_; age > 0; --age) expect_success(encoder_.write(frame(age)));
}

bool FrameEncoder::could_be_taken_over_with(const EncoderConfig& config) const {
  return config.format == config_.format && config.codec == config_.codec && config.container == config_.container &&
         config.aac.blocks_per_frame == config_.aac.blocks_per_frame &&
         config.aac.frame_length == config_.aac.frame_length && config.aac.eld_sbr == config_.aac.eld_sbr;
}

void FrameEncoder::take_over(const FrameEncoder& earlier) {
  recent_frames_ = earlier.recent_frames_;
  coded_frames_ = earlier.coded_frames_;
  filled_samples_ = earlier.filled_samples_;
  owed_samples_ = earlier.owed_samples_;
  packet_.assign(earlier.packet_.begin(), earlier.packet_.end());
  if (coded_frames_ == 0) return start();
  for (int age = warm_up_frames_ + lead_frames_; age > 0; --age) expect_success(encoder_.write(frame(age)));
  while (encoder_.next_packet()) continue;
  expect_success(encoder_.request_join_point());
}

bool FrameEncoder::change_rate(const EncoderConfig& config) {
  if (config.rate_mode != config_.rate_mode || config.max_packet_bytes != config_.max_packet_bytes) return false;
  const bool is_constant = config.rate_mode == RateMode::constant;
  return static_cast<bool>(is_constant ? encoder_.set_bitrate(config.bitrate_bps)
                                       : encoder_.set_quality(config.quality));
}

size_t FrameEncoder::write(std::span<const int16_t> pcm, bool is_in_wav_order) {
  code_frame_if_whole();  // it may have been waiting for a packet to be released
  const size_t channels = config_.format.channels;
  const size_t samples = std::min<size_t>(pcm.size() / channels, frame_length_ - filled_samples_);
  const std::span<float> added = frame(0).subspan(filled_samples_ * channels, samples * channels);
  pcm_from_s16(pcm, added);
  if (!is_in_wav_order && channels > 2) put_in_wav_order(added);
  filled_samples_ += static_cast<int>(samples);
  if (samples > 0) owed_samples_ = delay_samples();
  code_frame_if_whole();
  return added.size();
}

void FrameEncoder::drain() {
  while (packet_.empty() && (owed_samples_ > 0 || holds_blocks())) {
    std::ranges::fill(frame(0).subspan(static_cast<size_t>(filled_samples_) * config_.format.channels), 0.0F);
    owed_samples_ -= frame_length_ - std::exchange(filled_samples_, frame_length_);
    code_frame_if_whole();
  }
}

std::span<float> FrameEncoder::frame(int age) {
  const size_t values = static_cast<size_t>(frame_length_) * config_.format.channels;
  const size_t frames = recent_frames_.size() / values;
  return std::span(recent_frames_).subspan((coded_frames_ + frames - age) % frames * values, values);
}

void FrameEncoder::put_in_wav_order(std::span<float> pcm) const {
  const int channels = config_.format.channels;
  const uint32_t mask = config_.format.channel_mask;
  std::array<int, kMaxModeChannels> sources{};
  for (int i = 0; i < channels; ++i) sources[i] = place_in_mpeg_order(mask, speaker_of_channel(mask, i));
  for (; !pcm.empty(); pcm = pcm.subspan(channels)) {
    std::array<float, kMaxModeChannels> sample{};
    std::copy_n(pcm.begin(), channels, sample.begin());
    for (int i = 0; i < channels; ++i) pcm[i] = sample[sources[i]];
  }
}

void FrameEncoder::code_frame_if_whole() {
  if (filled_samples_ < frame_length_ || !packet_.empty()) return;
  // The fdkaac program drops the second packet, so the third must not build on its SBR data.
  if (coded_frames_ == 2 && (is_he_aac(config_.codec) || config_.aac.eld_sbr != EldSbr::none))
    expect_success(encoder_.request_join_point());
  expect_success(encoder_.write(frame(0)));
  ++coded_frames_;
  filled_samples_ = 0;
  if (const std::optional<Packet> packet = encoder_.next_packet()) {
    packet_.assign(packet->bytes.begin(), packet->bytes.end());
    reservoir_bits_ = packet->reservoir_bits.value_or(0);
  }
}

}  // namespace sone::fdk
