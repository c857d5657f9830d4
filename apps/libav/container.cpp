#include "apps/libav/container.h"

extern "C" {
#include <libavutil/avstring.h>
#include <libavutil/opt.h>
}

#include "codec/status.h"

namespace sone::app {
namespace {

/// Formats that hold their own audio. Playlists and scripts are not among them, and nor are the hundreds that have only
/// pictures or the sound of old games, whose readers are seldom tried on hostile files.
constexpr char kDemuxers[] =
    "ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dtshd,eac3,flac,flv,iff,matroska,mlp,mov,mpc,mpc8,mpeg,mpegts,mxf,nut,ogg,"
    "oma,rm,shn,tak,truehd,tta,voc,w64,wav,wv";
constexpr int kBufferBytes = 1 << 16;

int refuse_to_open(AVFormatContext* /*format*/, AVIOContext** /*bytes*/, const char* /*address*/, int /*flags*/,
                   AVDictionary** /*options*/) {
  return AVERROR(EPERM);
}

}  // namespace

MediaContainer::~MediaContainer() {
  format_.reset();
  if (bytes_ != nullptr) av_freep(static_cast<void*>(&bytes_->buffer));
  avio_context_free(&bytes_);
}

int MediaContainer::read_bytes(void* self, uint8_t* bytes, int count) {
  auto& container = *static_cast<MediaContainer*>(self);
  const Result<size_t> got = container.source_.read({bytes, static_cast<size_t>(count)});
  if (!got && container.source_status_) container.source_status_ = got.error();
  return !got ? AVERROR(EIO) : *got == 0 ? AVERROR_EOF : static_cast<int>(*got);
}

/// libavformat turns other kinds of seek into these two.
int64_t MediaContainer::seek_bytes(void* self, int64_t offset, int whence) {
  ByteSource& source = static_cast<MediaContainer*>(self)->source_;
  if ((whence & AVSEEK_SIZE) != 0) return static_cast<int64_t>(*source.size());
  return (whence & ~AVSEEK_FORCE) == SEEK_SET && offset >= 0 && source.seek(offset) ? offset : AVERROR(EINVAL);
}

Result<const AVInputFormat*> MediaContainer::recognise() {
  const AVInputFormat* demuxer = nullptr;
  const int score = av_probe_input_buffer2(bytes_, &demuxer, /*url=*/"", nullptr, 0, 0);
  SONE_TRY(source_status_);
  if (score < 0) return invalid_data("its format is unknown, or its start is damaged");
  if (av_match_list(demuxer->name, kDemuxers, ',') <= 0)
    return unsupported(std::string("it has the format ") + demuxer->name + ", which sone does not open");
  return demuxer;
}

Status MediaContainer::open() {
  bytes_ = avio_alloc_context(static_cast<uint8_t*>(av_malloc(kBufferBytes)), kBufferBytes, /*write_flag=*/0, this,
                              read_bytes, nullptr, source_.size() ? seek_bytes : nullptr);
  if (bytes_ == nullptr) return limit_exceeded("out of memory");
  const Result<const AVInputFormat*> demuxer = recognise();
  SONE_TRY(demuxer);

  AVFormatContext* format = avformat_alloc_context();
  if (format == nullptr) return limit_exceeded("out of memory");
  format->pb = bytes_;
  format->io_open = refuse_to_open;
  av_opt_set(format, "protocol_whitelist", "none", 0);
  av_opt_set(format, "format_whitelist", kDemuxers, 0);
  av_opt_set(format, "codec_whitelist", "none",
             0);  // or it would decode video, and sone's own codecs, to describe them
  const int opened = avformat_open_input(&format, /*url=*/"", *demuxer, nullptr);
  format_.reset(format);
  SONE_TRY(source_status_);
  if (opened < 0)
    return invalid_data(std::string("it cannot be read as ") + (*demuxer)->name + ": " + describe_code(opened));
  // These find their tracks, or the tracks' codecs, only among the packets.
  if ((format->ctx_flags & AVFMTCTX_NOHEADER) != 0 || is_one_of("mpegts,wav"))
    avformat_find_stream_info(format, nullptr);
  return source_status_;
}

bool MediaContainer::is_one_of(const char* names) const {
  return av_match_list(format_->iformat->name, names, ',') > 0;
}

}  // namespace sone::app
