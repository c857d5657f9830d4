// Containers and codecs that are not sone's subject, through libavformat and libavcodec.
#include <algorithm>
#include <utility>
#include <vector>

#include "apps/audio/media_module.h"
#include "apps/libav/container.h"
#include "apps/libav/interleaver.h"
#include "apps/libav/media_tags.h"
#include "codec/container/bytes.h"
#include "codec/container/demuxer.h"
#include "codec/status.h"

namespace sone::app {
namespace {

/// After this many failures in a row, a demuxer is taken to be stuck.
constexpr int kMostFailedReads = 100;

/// The libraries tell of some damage only in their log. While it lives, this keeps the first error that a demuxer or a
/// decoder logs on this thread.
class ErrorListener {
 public:
  ErrorListener(const void* demuxer, const void* decoder) : demuxer_(demuxer), decoder_(decoder) { current = this; }
  ErrorListener(const ErrorListener&) = delete;
  ~ErrorListener() { current = nullptr; }

  const std::string& error() const { return error_; }

  static void hear(void* speaker, int level, const char* pattern, va_list arguments) {
    if (current == nullptr || level > AV_LOG_ERROR || speaker == nullptr || !current->error_.empty()) return;
    if (speaker != current->demuxer_ && speaker != current->decoder_) return;
    char words[200] = {};
    std::vsnprintf(words, sizeof words, pattern, arguments);
    current->error_.assign(words, std::min(std::string_view(words).find('\n'), std::string_view(words).size()));
  }

 private:
  static inline thread_local ErrorListener* current = nullptr;

  const void* demuxer_;
  const void* decoder_;
  std::string error_;
};

Payload payload_of(AVCodecID codec) {
  if (codec == AV_CODEC_ID_MP1 || codec == AV_CODEC_ID_MP2 || codec == AV_CODEC_ID_MP3) return Payload::mpeg_audio;
  return codec == AV_CODEC_ID_AAC ? Payload::aac : codec == AV_CODEC_ID_AAC_LATM ? Payload::loas : Payload::pcm;
}

container::Bytes side_data(const AVPacket& packet, AVPacketSideDataType type) {
  size_t size = 0;
  const uint8_t* bytes = av_packet_get_side_data(&packet, type, &size);
  return {bytes, bytes == nullptr ? 0 : size};
}

class LibavReader final : public MediaReader {
 public:
  explicit LibavReader(ByteSource& source) : container_(source) {}

  Status open(int track) {
    SONE_TRY(container_.open());
    SONE_TRY(choose_track(track));
    describe_track();
    return info_.payload == Payload::pcm ? open_decoder() : Status();
  }

  const MediaInfo& info() const noexcept override { return info_; }

  Result<MediaPiece> next() noexcept override {
    const ErrorListener listener(container_.context(), decoder_.get());
    MediaPiece piece;
    decoder_ ? decode_frame(piece) : take_packet(piece);
    SONE_TRY(container_.source_status());
    if (is_protected_) return unsupported("the audio is protected (encrypted with DRM)");
    if (!listener.error().empty()) piece.damage = listener.error();
    return piece;
  }

  void seek(double seconds) noexcept override {
    const auto ticks = static_cast<int64_t>(seconds / av_q2d(track_->time_base));
    if (av_seek_frame(container_.context(), track_->index, first_tick_ + ticks, AVSEEK_FLAG_BACKWARD) >= 0 && decoder_)
      avcodec_flush_buffers(decoder_.get());
  }

 private:
  Status choose_track(int number) {
    std::vector<AVStream*> tracks;
    for (AVStream* stream : std::span(container_.context()->streams, container_.context()->nb_streams)) {
      stream->discard = AVDISCARD_ALL;
      if (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO) tracks.push_back(stream);
    }
    info_.tracks = static_cast<int>(tracks.size());
    if (tracks.empty()) return invalid_data("it " + std::string(kNoAudioTrack));
    if (number > info_.tracks) return container::no_such_track(number, info_.tracks);
    const auto is_default = [](const AVStream* stream) { return (stream->disposition & AV_DISPOSITION_DEFAULT) != 0; };
    const auto default_index = static_cast<int>(std::ranges::find_if(tracks, is_default) - tracks.begin());
    info_.track = number > 0 ? number : default_index % info_.tracks + 1;
    track_ = tracks[info_.track - 1];
    track_->discard = AVDISCARD_DEFAULT;
    return {};
  }

  void describe_track() {
    const AVCodecParameters& codec = *track_->codecpar;
    const std::string_view demuxer = container_.context()->iformat->name;
    const AVCodecDescriptor* descriptor = avcodec_descriptor_get(codec.codec_id);
    info_.container = container_.is_one_of("mov") ? "mp4" : demuxer.substr(0, demuxer.find(','));
    info_.codec = avcodec_get_name(codec.codec_id);
    std::ranges::replace(info_.codec, '_', '-');
    info_.payload = payload_of(codec.codec_id);
    info_.is_lossless =
        descriptor != nullptr && (descriptor->props & AV_CODEC_PROP_LOSSLESS) != 0 && codec.codec_id != AV_CODEC_ID_DTS;
    trusts_times_ = !container_.is_one_of("asf,avi,rm");  // theirs are those of bytes or of whole bundles of packets
    info_.has_exact_times =
        info_.is_lossless && trusts_times_ && av_cmp_q(track_->time_base, {1, codec.sample_rate}) == 0;
    // An Ogg file may be several, one after the other.
    if (info_.has_exact_times && track_->duration > 0 && !container_.is_one_of("ogg"))
      info_.length_samples = track_->duration;
    if (track_->start_time != AV_NOPTS_VALUE) first_tick_ = track_->start_time;
    info_.tags = read_media_tags(container_, *track_);
    config_.assign(codec.extradata, codec.extradata + codec.extradata_size);
    unreported_delay_ = codec.initial_padding;
  }

  Status open_decoder() {
    const AVCodec* codec = avcodec_find_decoder(track_->codecpar->codec_id);
    if (codec == nullptr) return unsupported("libavcodec has no decoder for its audio, which is " + info_.codec);
    decoder_.reset(avcodec_alloc_context3(codec));
    if (!decoder_ || !frame_ || !packet_) return limit_exceeded("out of memory");
    int result = avcodec_parameters_to_context(decoder_.get(), track_->codecpar);
    decoder_->pkt_timebase = track_->time_base;
    // A lossy decoder conceals a bad frame. A lossless one would play it as it is, unless it is told to fail.
    decoder_->err_recognition = AV_EF_CRCCHECK | (info_.is_lossless ? AV_EF_EXPLODE : 0);
    AVDictionary* options = nullptr;
    av_dict_set(&options, "drc_scale", "0", 0);  // or AC-3 would be compressed unasked
    if (result >= 0) result = avcodec_open2(decoder_.get(), codec, &options);
    av_dict_free(&options);
    return result >= 0 ? Status() : invalid_data("its " + info_.codec + " cannot be decoded: " + describe_code(result));
  }

  std::optional<double> to_seconds(int64_t ticks) const {
    if (ticks == AV_NOPTS_VALUE || !trusts_times_) return std::nullopt;
    return (static_cast<double>(ticks) - static_cast<double>(first_tick_)) * av_q2d(track_->time_base);
  }

  /// False at the end.
  bool read_packet(MediaPiece& piece) {
    for (int failures = 0; failures < kMostFailedReads && container_.source_status();) {
      av_packet_unref(packet_.get());
      const int result = av_read_frame(container_.context(), packet_.get());
      if (result == AVERROR_EOF) break;
      if (result < 0) {
        ++failures;
        if (result != AVERROR(EAGAIN)) piece.damage = "a packet cannot be read: " + describe_code(result);
      } else if (packet_->stream_index == track_->index && packet_->size > 0) {
        if ((packet_->flags & AV_PKT_FLAG_CORRUPT) != 0) piece.damage = "a packet is damaged or cut short";
        is_protected_ = !side_data(*packet_, AV_PKT_DATA_ENCRYPTION_INFO).empty();
        return true;
      }
    }
    return false;
  }

  void take_packet(MediaPiece& piece) {
    piece.is_end = !read_packet(piece);
    if (piece.is_end) return;
    const container::Bytes new_config = side_data(*packet_, AV_PKT_DATA_NEW_EXTRADATA);
    if (!new_config.empty()) config_.assign(new_config.begin(), new_config.end());
    const container::Bytes skips = side_data(*packet_, AV_PKT_DATA_SKIP_SAMPLES);
    piece.start_seconds = to_seconds(packet_->pts);
    piece.packet = {packet_->data, static_cast<size_t>(packet_->size)};
    piece.audio_specific_config = config_;
    piece.delay_samples = std::max<int64_t>(container::little_endian(skips, 0, 4), std::exchange(unreported_delay_, 0));
    piece.padding_samples = static_cast<int64_t>(container::little_endian(skips, 4, 4));
  }

  void decode_frame(MediaPiece& piece) {
    int result = 0;
    while ((result = avcodec_receive_frame(decoder_.get(), frame_.get())) == AVERROR(EAGAIN)) {
      is_draining_ = !read_packet(piece);
      result = avcodec_send_packet(decoder_.get(), is_draining_ ? nullptr : packet_.get());
      if (result < 0) break;
    }
    if (result >= 0 && frame_->ch_layout.nb_channels <= kMaxChannels) {
      piece.start_seconds = to_seconds(frame_->pts);
      piece.block = interleaver_.convert(*frame_);
      return;
    }
    piece.is_end = is_draining_;
    if (result == AVERROR_EOF) return;
    piece.damage =
        result >= 0 ? "a frame has too many channels" : "a frame cannot be decoded: " + describe_code(result);
    piece.lost_seconds = static_cast<double>(std::exchange(packet_->duration, 0)) * av_q2d(track_->time_base);
  }

  MediaContainer container_;
  AVStream* track_ = nullptr;
  MediaInfo info_;
  bool trusts_times_ = true;
  int64_t first_tick_ = 0;
  PacketHandle packet_{av_packet_alloc()};
  bool is_protected_ = false;

  std::vector<uint8_t> config_;  // these two are for sone's decoder
  int64_t unreported_delay_ = 0;

  CodecHandle decoder_;  // and these for any other
  FrameHandle frame_{av_frame_alloc()};
  bool is_draining_ = false;
  Interleaver interleaver_;
};

class LibavModule final : public MediaModule {
 public:
  LibavModule() { av_log_set_callback(ErrorListener::hear); }

  Result<std::unique_ptr<MediaReader>> open(ByteSource& source, int track) const noexcept override {
    auto reader = std::make_unique<LibavReader>(source);
    SONE_TRY(reader->open(track));
    return {std::move(reader)};
  }
};

}  // namespace
}  // namespace sone::app

[[gnu::visibility("default")]] const sone::app::MediaModule* sone_media_module() {
  static const sone::app::LibavModule module;
  return &module;
}
