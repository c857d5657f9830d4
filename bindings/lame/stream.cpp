#include "bindings/lame/stream.h"

#include <algorithm>

#include "bindings/lame/plan.h"

namespace sone::lame {
namespace {

constexpr int kDelay = kEncoderDelay + kDecoderDelay;

void append(std::span<const uint8_t> bytes, std::vector<uint8_t>& to) {
  to.insert(to.end(), bytes.begin(), bytes.end());
}

}  // namespace

Stream::Stream(const Settings& settings) : settings_(settings), config_(encoder_config(settings)), meter_(settings) {}

Result<Stream> Stream::create(const Settings& settings) {
  Stream stream(settings);
  if (const Status started = stream.start_signal(); !started) return started.error();
  return stream;
}

Status Stream::start_signal() {
  Result<Conditioner> conditioner = Conditioner::create(settings_);
  if (!conditioner) return conditioner.error();
  Result<Encoder> encoder = Encoder::create(config_);
  if (!encoder) return encoder.error();
  info_ = encoder->info();
  signal_.emplace(Signal{std::move(*conditioner), std::move(*encoder)});
  const size_t silent_samples = kDelay - info_.delay_samples;
  return signal_->encoder.write(std::vector<float>(silent_samples * config_.format.channels));
}

Status Stream::start_file(std::span<const uint8_t> id3v2) {
  // A caller may leave out the cut, and the new file's first frames would then lack the bytes that they refer back to.
  if (Status ended = is_unused_ ? Status() : cut(); !ended) return ended;
  if (is_unused_) waiting_.clear();  // an earlier tag, with no audio behind it
  append(id3v2, waiting_);
  counts_ = {};
  meter_.start_track();

  // A file that begins in the middle of the signal has only the decoder's delay.
  const int64_t earlier_samples = signal_ ? signal_->frames * info_.frame_length : 0;
  EncoderInfo file_info = info_;
  file_info.delay_samples = static_cast<int>(std::max<int64_t>(kDelay - earlier_samples, kDecoderDelay));
  file_delay_samples_ = file_info.delay_samples;
  if (settings_.write_info_frame != 0) info_frame_.emplace(config_, file_info);
  return {};
}

Status Stream::write(std::span<float> pcm) {
  if (!signal_) {
    if (Status started = start_signal(); !started) return started;
  }
  return encode(signal_->conditioner.write(pcm));
}

Status Stream::flush(std::span<const uint8_t> id3v1) {
  if (!signal_) return {};
  Status status = encode(signal_->conditioner.flush());
  if (status) status = signal_->encoder.flush();
  if (status) status = collect_frames();
  padding_samples_ = signal_->encoder.padding_samples();
  signal_.reset();
  level_ = meter_.level();
  append(id3v1, waiting_);
  return status;
}

Status Stream::cut() {
  if (!signal_) return {};
  Status status = signal_->encoder.request_join_point();
  if (status) status = collect_frames();
  level_ = meter_.level();
  return status;
}

Status Stream::encode(const Result<std::span<float>>& pcm) {
  if (!pcm) return pcm.error();
  is_unused_ = false;
  meter_.add_input(*pcm);
  const Status written = signal_->encoder.write(*pcm);
  return written ? collect_frames() : written;
}

Status Stream::collect_frames() {
  while (const std::optional<Packet> packet = signal_->encoder.next_packet()) {
    if (info_frame_) {
      if (Status added = info_frame_->add(packet->bytes); !added) return added;
    }
    if (counts_.frames == 0) {
      // A silent frame keeps the place of the info frame, which the caller writes over it at the end.
      std::vector<uint8_t> placeholder = info_frame();
      if (!placeholder.empty()) std::fill(placeholder.begin() + kHeaderBytes, placeholder.end(), 0);
      append(placeholder, waiting_);
    }
    append(packet->bytes, waiting_);
    count(packet->bytes);
    meter_.add_frame(packet->bytes);
    ++signal_->frames;
  }
  return {};
}

void Stream::count(std::span<const uint8_t> frame) {
  const MpaFrameInfo found = *inspect_mpa_frame(frame);
  const std::span<const int> bitrates = bitrates_kbps(version_of(settings_.output_rate_hz));
  const size_t row =
      settings_.free_format != 0 ? 0 : std::ranges::find(bitrates, found.bitrate_bps / 1000) - bitrates.begin();
  ++counts_.frames;
  ++counts_.stereo_modes[row][found.mode_extension];
  for (size_t type = 0; type < found.block_counts.size(); ++type) {
    counts_.blocks[row][type] += found.block_counts[type];
    counts_.blocks[row].back() += found.block_counts[type];
  }
}

std::vector<uint8_t> Stream::info_frame() const {
  if (!info_frame_) return {};
  const int64_t length = counts_.frames * info_.frame_length - file_delay_samples_ - padding_samples().value_or(0);
  return info_frame_->info_frame(length, level_);
}

int Stream::owed_placeholder_bytes() const {
  constexpr int kMostBytesAtLowBitrates = 288;  // where the audio's frames are too small for it
  if (!info_frame_ || counts_.frames > 0) return 0;
  return std::max(largest_frame_bytes(settings_.output_rate_hz, settings_.mean_kbps), kMostBytesAtLowBitrates);
}

int64_t Stream::held_samples() const {
  if (!signal_) return 0;
  return samples_in_resampler() + signal_->encoder.input_samples() + info_.delay_samples -
         signal_->frames * info_.frame_length;
}

}  // namespace sone::lame
