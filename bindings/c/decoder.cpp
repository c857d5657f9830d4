#include "sone/decoder.h"

#include "bindings/c/boundary.h"
#include "bindings/c/config.h"

using namespace sone;
using namespace sone::capi;

/// Reads a source, or else takes pushed bytes.
struct sone_decoder {
  StreamDecoder& pushed_or_refuse() {
    if (!pushed) refuse("this decoder reads a source; to push bytes, use sone_decoder_open_push()");
    return *pushed;
  }

  /// Junk and an early end give no samples, and show in damage().
  PcmBlock read_pushed() {
    for (;;) {
      const DecodeStep step = value_of(pushed->read());
      if (!step.block.pcm.empty()) return step.block;
      if (step.event == DecodeEvent::need_input || step.event == DecodeEvent::end) return {info().format, {}};
    }
  }

  StreamInfo info() const { return file ? file->info() : pushed->info().value_or(StreamInfo()); }
  const Damage& damage() const { return file ? file->damage() : pushed->damage(); }

  std::unique_ptr<ByteSource> source;
  std::optional<FileDecoder> file;
  std::optional<StreamDecoder> pushed;
};

namespace {

class CallbackSource final : public ByteSource {
 public:
  explicit CallbackSource(sone_source source) : source_(source) {}

  Result<size_t> read(std::span<uint8_t> bytes) override {
    const int64_t count = source_.read(source_.user, bytes.data(), bytes.size());
    if (count < 0 || count > std::ssize(bytes)) return Error{ErrorCode::io, "the source failed to read"};
    return static_cast<size_t>(count);
  }
  std::optional<uint64_t> size() const override {
    return source_.seek != nullptr ? std::optional(source_.size_bytes) : std::nullopt;
  }
  Status seek(uint64_t offset) override {
    if (source_.seek != nullptr && source_.seek(source_.user, offset) == 0) return {};
    return Error{ErrorCode::io, "the source failed to seek"};
  }

 private:
  sone_source source_;
};

sone_decoder* decoder_of(std::unique_ptr<ByteSource> source, const sone_decoder_config* config) {
  FileDecoder file = value_of(FileDecoder::open(*source, from_c(config)));
  return new sone_decoder{std::move(source), std::move(file), std::nullopt};
}

}  // namespace

sone_status sone_decoder_open(sone_source source, const sone_decoder_config* config, sone_decoder** decoder,
                              sone_error* error) {
  return open_handle(decoder, error, [&] {
    if (source.read == nullptr) refuse("the source has no read function");
    return decoder_of(std::make_unique<CallbackSource>(source), config);
  });
}

sone_status sone_decoder_open_memory(const uint8_t* bytes, size_t size, const sone_decoder_config* config,
                                     sone_decoder** decoder, sone_error* error) {
  return open_handle(decoder, error,
                     [&] { return decoder_of(std::make_unique<MemorySource>(std::span(bytes, size)), config); });
}

sone_status sone_decoder_open_push(const sone_decoder_config* config, sone_decoder** decoder, sone_error* error) {
  return open_handle(decoder, error, [&] {
    return new sone_decoder{nullptr, std::nullopt, value_of(StreamDecoder::create(from_c(config)))};
  });
}

sone_status sone_decoder_push(sone_decoder* decoder, const uint8_t* bytes, size_t size, sone_error* error) {
  return guarded(error, [&] { check(decoder->pushed_or_refuse().write({bytes, size})); });
}

sone_status sone_decoder_finish(sone_decoder* decoder, sone_error* error) {
  return guarded(error, [&] { decoder->pushed_or_refuse().flush(); });
}

sone_stream_info sone_decoder_get_info(const sone_decoder* decoder) {
  const StreamInfo info = decoder->info();
  const Damage& damage = decoder->damage();
  return {.codec = static_cast<int>(info.codec),
          .container = static_cast<int>(info.container),
          .format = to_c(info.format),
          .length_samples = info.length_samples.value_or(-1),
          .bitrate_bps = info.bitrate_bps,
          .truncated = damage.truncated ? 1 : 0,
          .concealed_frames = damage.concealed_frames,
          .skipped_bytes = damage.skipped_bytes};
}

sone_stream_details sone_decoder_get_details(const sone_decoder* decoder) {
  return {decoder->damage().first_cause.c_str(), decoder->info().delay_samples, {}};
}

sone_status sone_decoder_read(sone_decoder* decoder, sone_block* block, sone_error* error) {
  *block = {};
  return guarded(error, [&] {
    const int64_t concealed_before = decoder->damage().concealed_frames;
    const PcmBlock decoded = decoder->file ? value_of(decoder->file->read()) : decoder->read_pushed();
    *block = to_c(decoded, decoder->damage().concealed_frames > concealed_before);
  });
}

sone_status sone_decoder_seek(sone_decoder* decoder, int64_t sample, sone_error* error) {
  return guarded(error, [&] {
    if (!decoder->file) refuse("a decoder of pushed bytes cannot seek; use sone_decoder_open()");
    check(decoder->file->seek(sample));
  });
}

void sone_decoder_close(sone_decoder* decoder) { delete decoder; }
