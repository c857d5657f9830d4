#include "bindings/lame/level_meter.h"

#include <algorithm>
#include <cmath>
#include <new>

namespace sone::lame {

LevelMeter::LevelMeter(const Settings& settings)
    : format_{settings.output_rate_hz, settings.output_channels(), 0}, finds_gain_(settings.find_replay_gain != 0) {
  if (settings.measure_decoded != 0) decoder_ = std::move(*PacketDecoder::create({}));
}

void LevelMeter::start_track() {
  peak_ = 0;
  if (!finds_gain_) return;
  // With the histogram, memory does not grow with the length of the track.
  loudness_.reset(ebur128_init(format_.channels, format_.sample_rate_hz, EBUR128_MODE_I | EBUR128_MODE_HISTOGRAM));
  if (!loudness_) throw std::bad_alloc();
  if (format_.channels == 1) ebur128_set_channel(loudness_.get(), 0, EBUR128_DUAL_MONO);  // it plays on two speakers
}

void LevelMeter::add_input(std::span<const float> pcm) {
  if (!decoder_) add_loudness(pcm);
}

void LevelMeter::add_frame(std::span<const uint8_t> frame) {
  if (!decoder_) return;
  const Result<DecodeStep> step = decoder_->decode(frame);
  if (!step) return;
  for (const float value : step->block.pcm) peak_ = std::max(peak_, std::abs(value));
  add_loudness(step->block.pcm);
}

void LevelMeter::add_loudness(std::span<const float> pcm) {
  if (loudness_) ebur128_add_frames_float(loudness_.get(), pcm.data(), pcm.size() / format_.channels);
}

ReplayGain LevelMeter::level() const {
  constexpr double kReferenceLufs = -18;
  ReplayGain level;
  if (decoder_) level.peak = peak_;
  double lufs = 0;
  if (loudness_ && ebur128_loudness_global(loudness_.get(), &lufs) == EBUR128_SUCCESS && std::isfinite(lufs))
    level.gain_db = static_cast<float>(kReferenceLufs - lufs);
  return level;
}

}  // namespace sone::lame
