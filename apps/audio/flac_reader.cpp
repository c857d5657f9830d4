#include "apps/audio/flac_reader.h"

#include <cmath>
#include <deque>
#include <vector>

#include "apps/system/shared_library.h"
#include "apps/system/text.h"
#include "codec/status.h"

#if SONE_FLAC
#include <FLAC/stream_decoder.h>
#endif

namespace sone::app {

#if SONE_FLAC

namespace {

struct Libflac {
  SharedLibrary library{SONE_FLAC_PATH};
  SONE_IMPORT(library, FLAC__stream_decoder_new);
  SONE_IMPORT(library, FLAC__stream_decoder_delete);
  SONE_IMPORT(library, FLAC__stream_decoder_init_stream);
  SONE_IMPORT(library, FLAC__stream_decoder_get_state);
  SONE_IMPORT(library, FLAC__stream_decoder_process_until_end_of_metadata);
  SONE_IMPORT(library, FLAC__stream_decoder_process_single);
  SONE_IMPORT(library, FLAC__stream_decoder_seek_absolute);
  SONE_IMPORT(library, FLAC__stream_decoder_flush);
};

const Libflac& libflac() {
  static const Libflac loaded;
  return loaded;
}

class FlacReader final : public MediaReader {
 public:
  explicit FlacReader(ByteSource& source) : source_(source) {}

  Status open() {
    const auto started =
        !decoder_ ? FLAC__STREAM_DECODER_INIT_STATUS_MEMORY_ALLOCATION_ERROR
                  : libflac().FLAC__stream_decoder_init_stream(decoder_.get(), on_read, on_seek, on_tell, on_length,
                                                               on_eof, on_frame, on_metadata, on_error, this);
    if (started != FLAC__STREAM_DECODER_INIT_STATUS_OK) return limit_exceeded("out of memory");
    libflac().FLAC__stream_decoder_process_until_end_of_metadata(decoder_.get());
    SONE_TRY(source_status_);
    return info_.codec.empty() ? invalid_data("the FLAC file has no valid STREAMINFO block") : Status();
  }

  const MediaInfo& info() const noexcept override { return info_; }

  Result<MediaPiece> next() noexcept override {
    // Where frames are missing, libFLAC may give several at one call.
    if (frames_.empty() && state() != FLAC__STREAM_DECODER_END_OF_STREAM) {
      const uint64_t position = position_;
      const bool went_on = libflac().FLAC__stream_decoder_process_single(decoder_.get()) != 0;
      SONE_TRY(source_status_);
      const bool is_stuck =
          !went_on && (position_ == position || libflac().FLAC__stream_decoder_flush(decoder_.get()) == 0);
      if (is_stuck) has_failed_ = true;
    }
    MediaPiece piece;
    piece.damage = std::exchange(damage_, {});
    piece.is_end = frames_.empty() && (has_failed_ || state() == FLAC__STREAM_DECODER_END_OF_STREAM);
    if (frames_.empty()) return piece;
    given_ = std::move(frames_.front());
    frames_.pop_front();
    piece.start_seconds = static_cast<double>(given_.first_sample) / given_.format.sample_rate_hz;
    piece.block = {given_.format, given_.pcm};
    return piece;
  }

  void seek(double seconds) noexcept override {
    frames_.clear();
    if (libflac().FLAC__stream_decoder_seek_absolute(decoder_.get(), std::llround(seconds * sample_rate_hz_)) == 0)
      libflac().FLAC__stream_decoder_flush(decoder_.get());
    damage_.clear();
  }

 private:
  using Decoder = FLAC__StreamDecoder;

  struct Frame {
    PcmFormat format;
    uint64_t first_sample = 0;
    std::vector<float> pcm;
  };

  static FlacReader& of(void* self) { return *static_cast<FlacReader*>(self); }
  FLAC__StreamDecoderState state() const { return libflac().FLAC__stream_decoder_get_state(decoder_.get()); }

  static FLAC__StreamDecoderReadStatus on_read(const Decoder* /*decoder*/, FLAC__byte* bytes, size_t* count,
                                               void* self) {
    const Result<size_t> got = of(self).source_.read({bytes, *count});
    if (!got) of(self).source_status_ = got.error();
    *count = got ? *got : 0;
    of(self).position_ += *count;
    return *count > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
  }

  static FLAC__StreamDecoderSeekStatus on_seek(const Decoder* /*decoder*/, FLAC__uint64 offset, void* self) {
    of(self).position_ = offset;
    return of(self).source_.seek(offset) ? FLAC__STREAM_DECODER_SEEK_STATUS_OK : FLAC__STREAM_DECODER_SEEK_STATUS_ERROR;
  }

  static FLAC__StreamDecoderTellStatus on_tell(const Decoder* /*decoder*/, FLAC__uint64* offset, void* self) {
    *offset = of(self).position_;
    return FLAC__STREAM_DECODER_TELL_STATUS_OK;
  }

  static FLAC__StreamDecoderLengthStatus on_length(const Decoder* /*decoder*/, FLAC__uint64* length, void* self) {
    *length = *of(self).source_.size();
    return FLAC__STREAM_DECODER_LENGTH_STATUS_OK;
  }

  static FLAC__bool on_eof(const Decoder* /*decoder*/, void* self) {
    return of(self).position_ >= *of(self).source_.size() ? 1 : 0;
  }

  static FLAC__StreamDecoderWriteStatus on_frame(const Decoder* /*decoder*/, const FLAC__Frame* frame,
                                                 const FLAC__int32* const* planes, void* self) {
    const FLAC__FrameHeader& header = frame->header;
    Frame& kept = of(self).frames_.emplace_back();
    kept = {{static_cast<int>(header.sample_rate), static_cast<int>(header.channels), 0},
            header.number.sample_number,
            std::move(of(self).given_.pcm)};
    kept.pcm.resize(size_t{header.blocksize} * header.channels);
    const float scale = std::ldexp(1.0F, 1 - static_cast<int>(header.bits_per_sample));
    for (size_t channel = 0; channel < header.channels; ++channel) {
      for (size_t i = 0; i < header.blocksize; ++i)
        kept.pcm[i * header.channels + channel] = scale * static_cast<float>(planes[channel][i]);
    }
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
  }

  static void on_metadata(const Decoder* /*decoder*/, const FLAC__StreamMetadata* block, void* self) {
    const FLAC__StreamMetadata_StreamInfo& stream = block->data.stream_info;  // no other kind is asked for
    MediaInfo& info = of(self).info_;
    info.container = "flac";
    info.codec = text("pcm-s{}", stream.bits_per_sample);
    info.is_lossless = info.has_exact_times = true;
    if (stream.total_samples > 0) info.length_samples = stream.total_samples;
    of(self).sample_rate_hz_ = stream.sample_rate;
  }

  static void on_error(const Decoder* /*decoder*/, FLAC__StreamDecoderErrorStatus error, void* self) {
    of(self).damage_ = error == FLAC__STREAM_DECODER_ERROR_STATUS_FRAME_CRC_MISMATCH ? "a FLAC frame's CRC is wrong"
                                                                                     : "a FLAC frame cannot be read";
  }

  ByteSource& source_;
  Status source_status_;
  uint64_t position_ = 0;
  MediaInfo info_;
  double sample_rate_hz_ = 0;
  std::deque<Frame> frames_;
  Frame given_;
  std::string damage_;
  bool has_failed_ = false;
  std::unique_ptr<Decoder, void (*)(Decoder*)> decoder_{libflac().FLAC__stream_decoder_new(),
                                                        libflac().FLAC__stream_decoder_delete};
};

class FlacModule final : public MediaModule {
 public:
  Result<std::unique_ptr<MediaReader>> open(ByteSource& source, int /*track*/) const noexcept override {
    auto reader = std::make_unique<FlacReader>(source);
    SONE_TRY(reader->open());
    return {std::move(reader)};
  }
};

}  // namespace

Result<const MediaModule*> flac_module() {
  static const FlacModule module;
  SONE_TRY(libflac().library.status());
  return &module;
}

#else

Result<const MediaModule*> flac_module() { return unsupported("this sone was built without libFLAC"); }

#endif

}  // namespace sone::app
