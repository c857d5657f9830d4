#include "apps/audio/audio_input.h"

#include <algorithm>
#include <cmath>

#include "apps/audio/audio_file.h"
#include "apps/system/text.h"
#include "apps/tags/chapters.h"
#include "codec/dsp/vector_math.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::app {
namespace {

std::string describe(const PcmFormat& format) {
  return text("{} Hz {}", format.sample_rate_hz, describe_channels(format.channels));
}

}  // namespace

AudioInput::AudioInput(std::unique_ptr<Programme> programme, const InputOptions& options)
    : programme_(std::move(programme)), options_(options), widest_(programme_->info().format) {}

Result<AudioInput> AudioInput::open(const std::string& path, const InputOptions& options) {
  auto file = InputFile::open(path);
  SONE_TRY(file);
  return open(std::move(*file), options);
}

Result<AudioInput> AudioInput::open(InputFile file, const InputOptions& options) {
  auto programme = AudioFile::open(std::move(file), options);
  SONE_TRY(programme);
  return open(std::move(*programme), options);
}

Result<AudioInput> AudioInput::open(std::unique_ptr<Programme> programme, const InputOptions& options) {
  AudioInput input(std::move(programme), options);
  SONE_TRY(input.restart());
  return input;
}

Result<Tags> AudioInput::read_tags() {
  auto tags = programme_->read_tags();
  if (tags) fit_to_excerpt(*tags, options_.start_seconds, options_.duration_seconds);
  return tags;
}

PcmFormat AudioInput::output_format(const PcmFormat& source) const {
  if (fixed_format_) return *fixed_format_;
  PcmFormat format = source;
  if (options_.sample_rate_hz != 0) format.sample_rate_hz = options_.sample_rate_hz;
  if (options_.decoder.downmix != Downmix::none) {
    format.channels = options_.decoder.downmix == Downmix::mono ? 1 : 2;
    format.channel_mask = default_channel_mask(format.channels);
  }
  return format;
}

void AudioInput::set_format() {
  format_ = output_format(widest_);
  converter_.emplace(format_);
}

void AudioInput::set_sample_rate(int sample_rate_hz) {
  options_.sample_rate_hz = sample_rate_hz;
  set_format();
}

void AudioInput::fix_format(const PcmFormat& format) {
  fixed_format_ = format;
  set_format();
}

Status AudioInput::restart() {
  set_format();
  samples_read_ = 0;
  ended_ = false;
  return programme_->start_at(std::llround(options_.start_seconds * source().format.sample_rate_hz));
}

Result<PcmBlock> AudioInput::read_source() {
  auto block = programme_->read();
  if (!block || block->pcm.empty()) return block;
  const PcmFormat& format = block->format;
  if (format != source().format && !changed_to_) changed_to_ = format;
  if (format.channels > widest_.channels) widest_ = {widest_.sample_rate_hz, format.channels, format.channel_mask};
  widest_.sample_rate_hz = std::max(widest_.sample_rate_hz, format.sample_rate_hz);
  return block;
}

Status AudioInput::check_whole() const {
  const std::string damage = options_.decoder.strict ? programme_->describe_damage() : "";
  return damage.empty() ? Status() : invalid_data(damage);
}

Result<std::span<const float>> AudioInput::read_converted() {
  while (!ended_) {
    const auto block = read_source();
    SONE_TRY(block);
    ended_ = block->pcm.empty();
    auto pcm = ended_ ? converter_->flush() : converter_->convert(*block);
    if (!pcm || !pcm->empty()) return pcm;
  }
  SONE_TRY(check_whole());
  if (samples_read_ == 0 && options_.start_seconds > 0) return invalid_argument("--start is past the end of the audio");
  return std::span<const float>();
}

Result<std::span<const float>> AudioInput::read() {
  int64_t samples_left = INT64_MAX;
  if (options_.duration_seconds) {
    samples_left = std::llround(*options_.duration_seconds * format_.sample_rate_hz) - samples_read_;
  }
  if (samples_left == 0) return std::span<const float>();
  const auto pcm = read_converted();
  SONE_TRY(pcm);
  const int64_t samples = std::min<int64_t>(samples_left, std::ssize(*pcm) / format_.channels);
  samples_read_ += samples;
  if (gain_ == 1) return pcm->first(samples * format_.channels);
  scaled_.resize(samples * format_.channels);
  dsp::scale(pcm->data(), gain_, static_cast<int>(scaled_.size()), scaled_.data());
  return std::span<const float>(scaled_);
}

std::optional<double> AudioInput::expected_seconds() const {
  if (!source().length_samples) return options_.duration_seconds;
  const double length = static_cast<double>(*source().length_samples) / source().format.sample_rate_hz;
  return std::clamp(length - options_.start_seconds, 0.0, options_.duration_seconds.value_or(length));
}

std::optional<double> AudioInput::fraction_read() const {
  if (const std::optional<double> seconds = expected_seconds(); seconds > 0)
    return std::min(seconds_read() / *seconds, 1.0);
  if (file() == nullptr || file()->size().value_or(0) == 0) return std::nullopt;
  return static_cast<double>(file()->position()) / static_cast<double>(*file()->size());
}

std::vector<std::string> AudioInput::warnings() const {
  std::vector<std::string> warnings = programme_->remarks();
  if (std::string damage = programme_->describe_damage(); !damage.empty())
    warnings.insert(warnings.begin(), std::move(damage));
  if (changed_to_) {
    warnings.push_back(text("the stream changes from {} to {}; all of it is converted to {}", describe(source().format),
                            describe(*changed_to_), describe(format_)));
  }
  return warnings;
}

Result<Audio> read_audio(const std::string& path, const InputOptions& options) {
  auto input = AudioInput::open(path, options);
  SONE_TRY(input);
  std::vector<float> all;
  while (true) {
    const auto pcm = input->read();
    SONE_TRY(pcm);
    if (pcm->empty()) return Audio{input->format(), std::move(all), input->warnings()};
    all.insert(all.end(), pcm->begin(), pcm->end());
    if (input->can_widen()) {
      SONE_TRY(input->restart());
      all.clear();
    }
  }
}

}  // namespace sone::app
