#include "apps/audio/audio_file.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <functional>

#include "apps/audio/media_module.h"
#include "apps/system/text.h"
#include "apps/tags/fields.h"
#include "apps/tags/mp4_file.h"
#include "apps/tags/tags.h"
#include "build_config.h"
#include "codec/container/mp4_track.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using container::mp4::AudioTrak;

/// Enabled tracks come first, and among equals those in sone's own codecs.
std::vector<AudioTrak> preferred_traks(container::Bytes moov) {
  std::vector<AudioTrak> traks = container::mp4::audio_traks(moov);
  if (traks.size() < 2) return traks;
  const auto is_own = [&](const AudioTrak& trak) { return bool(container::mp4::read_track(moov, trak.number)); };
  std::stable_partition(traks.begin(), traks.end(), is_own);
  std::stable_partition(traks.begin(), traks.end(), std::mem_fn(&AudioTrak::is_enabled));
  return traks;
}

}  // namespace

std::string describe_losses(const Damage& damage) {
  std::string losses;
  if (damage.concealed_frames > 0) losses += text(", {} concealed", count_of(damage.concealed_frames, "frame"));
  if (damage.skipped_bytes > 0) losses += text(", {} skipped", count_of(damage.skipped_bytes, "byte"));
  if (damage.truncated) losses += ", cut short";
  return losses.empty() ? damage.first_cause : text("{}: {}", losses.substr(2), damage.first_cause);
}

AudioFile::AudioFile(InputFile file, const InputOptions& options)
    : file_(std::make_unique<InputFile>(std::move(file))), options_(options) {}

Result<std::unique_ptr<AudioFile>> AudioFile::open(InputFile file, const InputOptions& options) {
  auto audio = std::make_unique<AudioFile>(std::move(file), options);
  if (!options.raw) {
    const auto start = inspect(*audio->file_);
    SONE_TRY(start);
    audio->start_ = *start;
    if (!audio->file_->size()) SONE_TRY(audio->prepare_pipe());
  }
  SONE_TRY(audio->open_source());
  if (options.decoder.track > audio->info_.tracks)
    return container::no_such_track(options.decoder.track, audio->info_.tracks);
  if (audio->start_.kind == FileKind::flac) audio->read_flac_layout();
  return audio;
}

Status AudioFile::prepare_pipe() {
  // Containers can be read in order, but if their index comes last they are better kept on the disk than in memory.
  const bool is_container = start_.kind == FileKind::mp4 || start_.kind == FileKind::media;
  if (is_container ? options_.live : start_.wav.pcm || start_.is_stream()) return {};
  if (!options_.live) return file_->make_seekable();
  return unsupported(
      "this type of file cannot be read live from a pipe; pipe in PCM WAV, --raw samples, MPEG audio or AAC");
}

Status AudioFile::open_source() {
  source_.reset();
  const std::optional<uint64_t> end = start_.kind == FileKind::flac ? trailing_tags_offset(*file_) : file_->size();
  const uint64_t begin = start_.kind == FileKind::media ? 0 : std::min(start_.offset, end.value_or(start_.offset));
  audio_bytes_.emplace(*file_, begin, end);
  info_.track = info_.tracks = 1;
  const bool needs_module = start_.kind == FileKind::media ||
                            (start_.kind == FileKind::ogg && has_several_ogg_streams(*file_) && check_media_module());
  auto source = needs_module ? open_media(*audio_bytes_, options_.decoder) : open_usual_source();
  if (!source && start_.kind == FileKind::media && !check_media_module())
    return unsupported(text("it is {}; {}", start_.name, source.error().message));
  if (!source && !needs_module && start_.kind != FileKind::mp4) source = open_instead(source.error());
  SONE_TRY(source);
  source_ = std::move(*source);
  const SourceInfo mp4 = std::exchange(info_, source_->info());
  if (start_.kind == FileKind::mp4) std::tie(info_.track, info_.tracks) = std::tie(mp4.track, mp4.tracks);
  is_at_beginning_ = true;
  return {};
}

OpenedSource AudioFile::open_usual_source() {
  if (options_.raw) return open_plain_pcm(*file_, *options_.raw, "raw");
  if (start_.wav.pcm) return open_plain_pcm(*file_, *start_.wav.pcm, "wav");
  if (start_.kind == FileKind::mp4) return open_mp4();
  if (start_.is_stream()) return open_stream(*file_, options_.decoder);
  if (start_.kind == FileKind::flac) {
    if (auto source = open_flac(*audio_bytes_)) return source;  // libsndfile also takes one that has no samples
  }
  auto source = open_sound_file(*audio_bytes_);
  if (source || source.error().code != ErrorCode::invalid_data || start_.wav.format_tag == 0) return source;
  return unsupported(text("this WAV file's coding (format tag {:#x}) is unknown or damaged", start_.wav.format_tag));
}

/// Takes the track that was asked for, or else the first that can be read.
OpenedSource AudioFile::open_mp4() {
  const auto moov = read_movie_box(*file_, start_.offset);
  const auto traks = preferred_traks(moov ? moov->boxes() : container::Bytes());
  const int wanted = options_.decoder.track;
  info_.tracks = std::max(wanted, 1);  // of a pipe, whose index only the decoder sees
  if (traks.empty() || wanted > std::ssize(traks)) return open_stream(*file_, options_.decoder);
  info_.tracks = static_cast<int>(traks.size());
  std::optional<Error> first_failure;
  for (const AudioTrak& trak : traks) {
    if (wanted != 0 && trak.number != wanted) continue;
    DecoderConfig config = options_.decoder;
    info_.track = config.track = trak.number;
    auto source = open_stream(*file_, config);
    if (source || source.error().code == ErrorCode::io || source.error().code == ErrorCode::limit_exceeded)
      return source;
    Error failure = source.error();
    if (failure.code == ErrorCode::unsupported && !options_.prefers_own_codecs) {
      // What sone refuses of its own codecs, such as protected AAC, stays refused.
      source = open_media(*audio_bytes_, config);
      if (source && !(*source)->info().own_codec) return source;
      if (!check_media_module()) failure.message += "; " + source.error().message;
    }
    if (!first_failure) first_failure = failure;
  }
  return *first_failure;
}

/// For Ogg FLAC, rare codings in WAV, and what has no signature at its very start.
OpenedSource AudioFile::open_instead(const Error& failure) {
  if (failure.code == ErrorCode::io || failure.code == ErrorCode::invalid_argument || !file_->size() || options_.raw ||
      start_.wav.pcm)
    return failure;
  auto source = open_media(*audio_bytes_, options_.decoder);
  if (source || source.error().message.ends_with(kNoAudioTrack)) return source;
  return failure;
}

Result<Tags> AudioFile::read_tags() {
  auto tags = app::read_tags(*file_, tag_format_of(*file_, start_), start_.offset);
  SONE_TRY(tags);
  Tags found = source_->tags();
  use_usual_names(found);
  if (tags->fields.empty()) tags->fields = std::move(found.fields);
  if (tags->pictures.empty()) tags->pictures = std::move(found.pictures);
  if (tags->chapters.empty()) tags->chapters = std::move(found.chapters);
  complete_tags(*tags);
  return tags;
}

void AudioFile::read_flac_layout() {
  if (info_.format.channels <= 2) return;
  const auto tags = read_tags();
  const std::string stated = tags ? first_value(*tags, kChannelMaskField) : "";
  const auto mask = static_cast<uint32_t>(std::strtoul(stated.c_str(), nullptr, 16));
  if (std::popcount(mask) == info_.format.channels) info_.format.channel_mask = mask;
}

Status AudioFile::start_at(int64_t sample) {
  if (!is_at_beginning_) {
    const SourceInfo known = info_;
    SONE_TRY(open_source());
    info_ = known;
  }
  samples_to_skip_ = sample;
  if (sample == 0 || !file_->size()) return {};
  is_at_beginning_ = false;
  const auto reached = source_->seek(sample);
  SONE_TRY(reached);
  samples_to_skip_ -= *reached;
  return {};
}

Result<PcmBlock> AudioFile::read() {
  is_at_beginning_ = false;
  while (true) {
    auto block = source_->read();
    if (!block || block->pcm.empty()) return block;
    if (start_.kind == FileKind::flac && block->format.channels == info_.format.channels)
      block->format.channel_mask = info_.format.channel_mask;
    drop_front(*block, samples_to_skip_);
    if (!block->pcm.empty()) return block;
  }
}

std::string AudioFile::describe_damage() const { return source_ ? describe_losses(source_->damage()) : ""; }

std::vector<std::string> AudioFile::remarks() const {
  std::vector<std::string> remarks;
  if (info_.tracks > 1 && options_.decoder.track == 0)
    remarks.push_back(
        text("it has {} audio tracks, of which this is {}; --track takes another", info_.tracks, info_.track));
  if (source_ && source_->damage().doubtful_profile) {
    remarks.emplace_back(
        "it is labelled AAC-SSR but has no gain control data; if it sounds like noise, it is AAC-LC and needs --as-lc");
  }
  if (!SONE_SBR && info_.own_codec && is_he_aac(*info_.own_codec))
    remarks.emplace_back("only the AAC core is decoded, since this sone was built without SBR and PS");
  return remarks;
}

}  // namespace sone::app
