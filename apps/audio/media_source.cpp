// FLAC, and any container or codec that comes through the media module. Time that is lost to damage is filled with
// silence.
#include <algorithm>
#include <cmath>

#include "apps/audio/audio_source.h"
#include "apps/audio/flac_reader.h"
#include "apps/audio/packet_player.h"
#include "apps/system/shared_library.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

/// The times of a lossy track may waver by this much without anything being lost, as those of a live capture do.
constexpr double kMostJitterSeconds = 0.1;
/// A longer jump in a lossy track's times is taken for a splice, and is not filled.
constexpr double kLongestLossyGapSeconds = 10;
/// The silence may exceed the audio by no more than this, so that a small file cannot claim any length.
constexpr double kMostSpareSilenceSeconds = 600;

Result<const MediaModule*> media_module() {
#if SONE_LIBAV
  static const struct Loaded {
    SharedLibrary library{module_path("media")};
    SONE_IMPORT(library, sone_media_module);
  } loaded;
  SONE_TRY(loaded.library.status());
  return loaded.sone_media_module();
#else
  return unsupported("reading it needs libavformat, and this sone was built without");
#endif
}

class MediaSource final : public AudioSource {
 public:
  MediaSource(const MediaModule& module, ByteSource& bytes, const DecoderConfig& config)
      : module_(module), bytes_(bytes), config_(config) {}

  /// Decodes up to the first samples, since only they tell the format for certain.
  Status start() {
    SONE_TRY(open_reader());
    SONE_TRY(hold_next_block());
    const MediaInfo& media = reader_->info();
    if (held_.pcm.empty()) {
      return invalid_data(damage_.first_cause.empty()
                              ? text("its audio track {} is empty", media.track)
                              : text("none of its {} can be decoded: {}", media.codec, damage_.first_cause));
    }
    info_ = {media.container, media.codec, held_.format, media.length_samples};
    info_.track = media.track;
    info_.tracks = media.tracks;
    if (player_) info_.set_own_codec(player_->codec());
    return {};
  }

  Result<PcmBlock> read() override {
    if (held_.pcm.empty() && silent_samples_ == 0) SONE_TRY(hold_next_block());
    if (silent_samples_ == 0) return std::exchange(held_, {});
    const int64_t samples = std::min<int64_t>(silent_samples_, kBlockValues / format_.channels);
    silent_samples_ -= samples;
    silence_.resize(samples * format_.channels);
    return PcmBlock{format_, silence_};
  }

  Result<int64_t> seek(int64_t sample) override {
    if (!reader_->info().has_exact_times) return int64_t{0};
    reader_->seek(static_cast<double>(sample) / format_.sample_rate_hz);
    forget_position();
    SONE_TRY(hold_next_block());
    const int64_t reached = held_start_seconds_ ? std::llround(*held_start_seconds_ * format_.sample_rate_hz) : -1;
    if (reached >= 0 && reached <= sample && !held_.pcm.empty()) return reached;
    SONE_TRY(bytes_.seek(0));
    SONE_TRY(open_reader());
    return int64_t{0};
  }

  Damage damage() const override { return damage_; }
  Tags tags() const override { return reader_->info().tags; }

 private:
  Status open_reader() {
    auto reader = module_.open(bytes_, config_.track);
    SONE_TRY(reader);
    reader_ = std::move(*reader);
    if (reader_->info().payload != Payload::pcm) player_.emplace(reader_->info().payload, config_);
    forget_position();
    if (reader_->info().has_exact_times) next_seconds_ = 0;
    return {};
  }

  void forget_position() {
    held_ = {};
    silent_samples_ = 0;
    next_seconds_.reset();
    lost_seconds_ = 0;
    follows_damage_ = has_ended_ = false;
    damage_ = {};
  }

  /// Sets held_, and the silence that comes before it. Both are empty at the end.
  Status hold_next_block() {
    while (held_.pcm.empty() && !has_ended_) {
      const Result<MediaPiece> piece = reader_->next();
      SONE_TRY(piece);
      if (!piece->damage.empty()) note_cause(damage_, piece->damage);
      follows_damage_ |= !piece->damage.empty();
      lost_seconds_ += piece->lost_seconds;
      has_ended_ = piece->is_end;
      if (has_ended_) {
        fill_end();
        break;
      }
      const Result<PcmBlock> block = player_ ? player_->play(*piece, damage_) : piece->block;
      SONE_TRY(block);
      if (!block->pcm.empty()) SONE_TRY(hold(*block, piece->start_seconds));
    }
    return {};
  }

  Status hold(const PcmBlock& block, std::optional<double> start_seconds) {
    SONE_TRY(check_format(block.format));
    held_ = block;
    format_ = block.format;
    held_start_seconds_ = start_seconds;
    const double gap_seconds = start_seconds && next_seconds_ ? *start_seconds - *next_seconds_ : lost_seconds_;
    const int64_t samples = std::ssize(block.pcm) / format_.channels;
    const bool is_exact = reader_->info().is_lossless || follows_damage_;
    if (block_samples_ == 0) block_samples_ = samples;
    if (gap_seconds > (is_exact ? std::max(seconds_of(block_samples_) / 2, kRoundingSeconds) : kMostJitterSeconds))
      fill(gap_seconds);

    if (!start_seconds && next_seconds_) start_seconds = *next_seconds_ + lost_seconds_;
    if (start_seconds) next_seconds_ = *start_seconds + seconds_of(samples);
    spare_silence_seconds_ += seconds_of(samples);
    block_samples_ = samples;
    lost_seconds_ = 0;
    follows_damage_ = false;
    return {};
  }

  double seconds_of(int64_t samples) const { return static_cast<double>(samples) / format_.sample_rate_hz; }

  void fill(double seconds) {
    const bool is_splice = !reader_->info().is_lossless && seconds > kLongestLossyGapSeconds;
    if (is_splice || seconds > spare_silence_seconds_) {
      note_cause(damage_, text("its times jump by {:.0f} s, which are left out", seconds));
      return;
    }
    spare_silence_seconds_ -= seconds;
    const int64_t blocks = std::llround(seconds / seconds_of(block_samples_));
    const bool is_rounded =
        !reader_->info().has_exact_times && std::abs(seconds - seconds_of(blocks * block_samples_)) < kRoundingSeconds;
    silent_samples_ = is_rounded ? blocks * block_samples_ : std::llround(seconds * format_.sample_rate_hz);
    damage_.concealed_frames += std::max<int64_t>(blocks, 1);
    note_cause(damage_, text("{:.3f} s are missing, and filled with silence", seconds));
  }

  /// Bad frames at the very end keep their length too. If more is missing, the file was cut short.
  void fill_end() {
    const std::optional<int64_t> stated_samples = reader_->info().length_samples;
    if (block_samples_ == 0) return;
    if (!stated_samples || !next_seconds_) {
      if (lost_seconds_ > 0) fill(lost_seconds_);
      return;
    }
    const int64_t samples = std::llround(*next_seconds_ * format_.sample_rate_hz);
    if (*stated_samples - samples > 2 * block_samples_) {
      damage_.truncated = true;
      damage_.first_cause = cut_short(samples, *stated_samples).first_cause;
    } else if (*stated_samples > samples && (follows_damage_ || reader_->info().container != "mp4")) {
      fill(seconds_of(*stated_samples - samples));
    }
  }

  /// Matroska and FLV count milliseconds, so a difference of two of their times may be this far off.
  static constexpr double kRoundingSeconds = 2e-3;

  const MediaModule& module_;
  ByteSource& bytes_;
  DecoderConfig config_;
  std::unique_ptr<MediaReader> reader_;
  std::optional<PacketPlayer> player_;
  bool has_ended_ = false;

  PcmBlock held_;
  std::optional<double> held_start_seconds_;
  int64_t silent_samples_ = 0;
  std::vector<float> silence_;

  PcmFormat format_;  // these three are of the latest block
  int64_t block_samples_ = 0;
  std::optional<double> next_seconds_;  // where it ends

  Damage damage_;
  bool follows_damage_ = false;  // these two are since that block
  double lost_seconds_ = 0;
  double spare_silence_seconds_ = kMostSpareSilenceSeconds;
};

OpenedSource open_with(const Result<const MediaModule*>& module, ByteSource& bytes, const DecoderConfig& config) {
  SONE_TRY(module);
  SONE_TRY(bytes.seek(0));
  auto source = std::make_unique<MediaSource>(**module, bytes, config);
  SONE_TRY(source->start());
  return {std::move(source)};
}

}  // namespace

Status check_media_module() {
  SONE_TRY(media_module());
  return {};
}

OpenedSource open_media(ByteSource& bytes, const DecoderConfig& config) {
  return open_with(media_module(), bytes, config);
}

OpenedSource open_flac(ByteSource& bytes) { return open_with(flac_module(), bytes, {}); }

}  // namespace sone::app
