#include "encoder/pipeline/live_pipeline.h"

#include <algorithm>
#include <string>

#include "codec/aac/parameters.h"
#include "codec/dsp/denormals.h"
#include "codec/mpa/header.h"
#include "codec/status.h"

namespace sone {
namespace {

/// The PCM that is kept moves to the front of its buffer once in this many frames.
constexpr int kFramesPerSlide = 4;

}  // namespace

LivePipeline::LivePipeline(std::unique_ptr<FormatEncoder> format, int channels, int sample_rate_hz)
    : Pipeline(std::move(format), sample_rate_hz), pcm_(channels), chain_(format_->make_chain()) {
  const int length = info_.frame_length;
  info_.max_wait_samples = length - 1 + framing_.lookahead + framing_.held_frames * length + info_.delay_samples;

  const int packet_bytes = std::max(mpa::kMaxFrameBytes, channels * aac::kMaxBitsPerChannel / 8);
  coded_.reserve(1, packet_bytes);
  finished_.reserve((sample_rate_hz + *info_.max_wait_samples) / length + 2, packet_bytes);
  pcm_.restart(-framing_.history, framing_.history + kFramesPerSlide * length + framing_.lookahead);
  fill_with_silence(pcm_, 0);
  chain_->start({.pcm = &pcm_,
                 .loudness = &loudness_,
                 .live_frames_ahead = framing_.live_frames_ahead,
                 .ancillary = &ancillary_});
}

void LivePipeline::write(std::span<const float> pcm) {
  while (!pcm.empty()) {
    if (fill(pcm_, needed_end(), pcm)) code_frame();
  }
}

void LivePipeline::flush() {
  while (next_frame_ < total_frames()) {
    fill_with_silence(pcm_, needed_end());
    code_frame();
  }
  format_->release_held(finished_);
}

void LivePipeline::code_frame() {
  const dsp::FlushDenormals flush;
  loudness_.earlier = loudness_.latest = follower_.follow(pcm_, needed_end());
  chain_->code_frame(next_frame_++, coded_);
  ancillary_.clear();
  format_->assemble(coded_, finished_);
  pcm_.release_before(start_of(next_frame_) - framing_.history);
}

Status LivePipeline::change_rate(const EncoderConfig& config) {
  if (!ancillary_.empty()) return invalid_argument("the rate cannot change while ancillary data waits for its frame");
  SONE_TRY(format_->change_rate(config));
  chain_->adopt_rate(next_frame_);
  info_.bandwidth_hz = format_->info().bandwidth_hz;
  return {};
}

Status LivePipeline::add_ancillary_data(std::span<const uint8_t> bytes) {
  constexpr int kSpareBitsPerByte = 3 * 8;  // leaves the rest to SBR and the audio
  const size_t most = std::clamp<int>(format_->spare_frame_bits() / kSpareBitsPerByte, 0, AncillaryData::capacity());
  if (!ancillary_.empty()) return invalid_argument("the next frame has its ancillary data already");
  if (bytes.size() > most) {
    return invalid_argument("a frame of this stream has room for " + std::to_string(most) +
                            " bytes of ancillary data, not " + std::to_string(bytes.size()));
  }
  ancillary_.assign(bytes);
  return {};
}

void LivePipeline::request_join_point() {
  format_->release_held(finished_);
  chain_->prepare_join_point();
}

}  // namespace sone
