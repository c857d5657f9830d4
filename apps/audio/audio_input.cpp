#include "apps/audio/audio_input.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>

#include "apps/system/text.h"
#include "apps/tags/tags.h"
#include "build_config.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::app {
namespace {

std::string describe(const PcmFormat& format) {
  return text("{} Hz {}", format.sample_rate_hz, describe_channels(format.channels));
}

}  // namespace

std::string describe_damage(const Damage& damage) {
  std::string losses;
  if (damage.concealed_frames > 0) losses += text(", {} concealed", count_of(damage.concealed_frames, "frame"));
  if (damage.skipped_bytes > 0) losses += text(", {} skipped", count_of(damage.skipped_bytes, "byte"));
  if (damage.truncated) losses += ", cut short";
  return losses.empty() ? damage.first_cause : text("{}: {}", losses.substr(2), damage.first_cause);
}

AudioInput::AudioInput(InputFile file, const InputOptions& options)
    : file_(std::make_unique<InputFile>(std::move(file))), options_(options) {}

Result<AudioInput> AudioInput::open(const std::string& path, const InputOptions& options) {
  auto file = InputFile::open(path);
  SONE_TRY(file);
  return open(std::move(*file), options);
}

Result<AudioInput> AudioInput::open(InputFile file, const InputOptions& options) {
  AudioInput input(std::move(file), options);
  if (!options.raw) {
    const auto start = inspect(*input.file_);
    SONE_TRY(start);
    input.start_ = *start;
    if (!input.file_->size()) SONE_TRY(input.prepare_pipe());
  }
  SONE_TRY(input.open_source());
  input.widest_ = input.source().format;
  if (input.start_.kind == FileKind::flac) input.read_flac_layout();
  input.set_format();
  SONE_TRY(input.go_to_start());
  return input;
}

Status AudioInput::prepare_pipe() {
  // MP4 can be read in order, but if its index comes last it is better kept on the disk than in memory.
  const bool reads_in_order = start_.wav.pcm || (start_.is_stream() && (start_.kind != FileKind::mp4 || options_.live));
  if (reads_in_order) return {};
  if (!options_.live) return file_->make_seekable();
  return unsupported(
      "this type of file cannot be read live from a pipe; pipe in PCM WAV, --raw samples, MPEG audio or AAC");
}

Status AudioInput::open_source() {
  auto source = options_.raw         ? open_plain_pcm(*file_, *options_.raw, "raw")
                : start_.wav.pcm     ? open_plain_pcm(*file_, *start_.wav.pcm, "wav")
                : start_.is_stream() ? open_stream(*file_, options_.decoder)
                                     : open_sound_file(*file_, start_.offset);
  if (!source && source.error().code == ErrorCode::invalid_data && start_.wav.format_tag != 0 && !start_.is_stream()) {
    return unsupported(text("this WAV file's coding (format tag {:#x}) is unknown or damaged", start_.wav.format_tag));
  }
  SONE_TRY(source);
  source_ = std::move(*source);
  return {};
}

Result<Tags> AudioInput::read_tags() { return app::read_tags(*file_, tag_format_of(*file_, start_)); }

void AudioInput::read_flac_layout() {
  if (widest_.channels <= 2) return;
  auto tags = read_tags();
  if (!tags || !tags->fields.contains(kChannelMaskField)) return;
  const auto mask = static_cast<uint32_t>(std::strtoul(tags->fields[kChannelMaskField][0].c_str(), nullptr, 16));
  if (std::popcount(mask) == widest_.channels) source_->set_channel_mask(widest_.channel_mask = mask);
}

Status AudioInput::go_to_start() {
  samples_to_skip_ = std::llround(options_.start_seconds * source().format.sample_rate_hz);
  if (samples_to_skip_ == 0 || !file_->size()) return {};
  const auto reached = source_->seek(samples_to_skip_);
  SONE_TRY(reached);
  samples_to_skip_ -= *reached;
  return {};
}

PcmFormat AudioInput::output_format(const PcmFormat& source) const {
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

Status AudioInput::restart() {
  source_.reset();
  SONE_TRY(file_->seek(0));
  SONE_TRY(open_source());
  set_format();
  samples_read_ = 0;
  ended_ = false;
  return go_to_start();
}

Result<PcmBlock> AudioInput::read_source() {
  while (true) {
    auto block = source_->read();
    if (!block || block->pcm.empty()) return block;
    const PcmFormat& format = block->format;
    const int64_t skipped = std::min<int64_t>(samples_to_skip_, std::ssize(block->pcm) / format.channels);
    samples_to_skip_ -= skipped;
    block->pcm = block->pcm.subspan(skipped * format.channels);
    if (block->pcm.empty()) continue;

    if (format != source().format && !changed_to_) changed_to_ = format;
    if (format.channels > widest_.channels) widest_ = {widest_.sample_rate_hz, format.channels, format.channel_mask};
    widest_.sample_rate_hz = std::max(widest_.sample_rate_hz, format.sample_rate_hz);
    return block;
  }
}

Result<std::span<const float>> AudioInput::read_converted() {
  while (!ended_) {
    const auto block = read_source();
    SONE_TRY(block);
    ended_ = block->pcm.empty();
    auto pcm = ended_ ? converter_->flush() : converter_->convert(*block);
    if (!pcm || !pcm->empty()) return pcm;
  }
  if (const std::string damage = describe_damage(source_->damage()); options_.decoder.strict && !damage.empty()) {
    return invalid_data(damage);
  }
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
  return pcm->first(samples * format_.channels);
}

std::optional<double> AudioInput::fraction_read() const {
  std::optional<double> seconds = options_.duration_seconds;
  if (source().length_samples) {
    const double length = static_cast<double>(*source().length_samples) / source().format.sample_rate_hz;
    seconds = std::min(length - options_.start_seconds, seconds.value_or(length));
  }
  if (seconds > 0) return std::min(seconds_read() / *seconds, 1.0);
  if (file_->size() > 0) return static_cast<double>(file_->position()) / static_cast<double>(*file_->size());
  return std::nullopt;
}

std::vector<std::string> AudioInput::warnings() const {
  std::vector<std::string> warnings;
  if (std::string damage = describe_damage(source_->damage()); !damage.empty()) warnings.push_back(std::move(damage));
  if (!SONE_SBR && source().stream && has_sbr(source().stream->codec)) {
    warnings.emplace_back("only the AAC core is decoded, since this sone was built without SBR and PS");
  }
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
