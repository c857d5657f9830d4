#include "sone/decoder.h"

#include "capi/boundary.h"

namespace sone::capi {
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

struct SourceDecoder {
  std::unique_ptr<ByteSource> source;
  FileDecoder file;
};

Result<DecoderConfig> from_c(const sone_decoder_config* from) {
  DecoderConfig config;
  if (from == nullptr) return config;
  SONE_TRY(check_reserved(from->reserved));
  SONE_TRY(to_enum(from->downmix, Downmix::stereo, "downmix", config.downmix));
  config.strict = from->strict != 0;
  config.ignore_crc = from->ignore_crc != 0;
  config.threads = from->threads == 0 ? 1 : from->threads;
  return config;
}

sone_block to_c(const PcmBlock& block, bool concealed) {
  const size_t samples = block.pcm.empty() ? 0 : block.pcm.size() / block.format.channels;
  return {capi::to_c(block.format), block.pcm.data(), samples, concealed ? 1 : 0};
}

Status open_source(std::unique_ptr<ByteSource> source, const sone_decoder_config* config, sone_decoder** decoder) {
  const Result<DecoderConfig> converted = from_c(config);
  SONE_TRY(converted);
  Result<FileDecoder> file = FileDecoder::open(*source, *converted);
  SONE_TRY(file);
  *decoder = reinterpret_cast<sone_decoder*>(new SourceDecoder{std::move(source), std::move(*file)});
  return {};
}

}  // namespace
}  // namespace sone::capi

using namespace sone::capi;

// The C types are never defined: pointers to them point to a SourceDecoder and to a PacketDecoder.

sone_status sone_decoder_open(sone_source source, const sone_decoder_config* config, sone_decoder** decoder,
                              sone_error* error) {
  *decoder = nullptr;
  if (source.read == nullptr) return report(SONE_INVALID_ARGUMENT, "the source has no read function", error);
  return guarded(error, [&] { return open_source(std::make_unique<CallbackSource>(source), config, decoder); });
}

sone_status sone_decoder_open_memory(const uint8_t* bytes, size_t size, const sone_decoder_config* config,
                                     sone_decoder** decoder, sone_error* error) {
  *decoder = nullptr;
  return guarded(error, [&] {
    return open_source(std::make_unique<sone::MemorySource>(std::span(bytes, size)), config, decoder);
  });
}

sone_stream_info sone_decoder_get_info(const sone_decoder* decoder) {
  const sone::FileDecoder& file = reinterpret_cast<const SourceDecoder*>(decoder)->file;
  return {.codec = static_cast<int>(file.info().codec),
          .container = static_cast<int>(file.info().container),
          .format = to_c(file.info().format),
          .length_samples = file.info().length_samples.value_or(-1),
          .bitrate_bps = file.info().bitrate_bps,
          .truncated = file.damage().truncated ? 1 : 0,
          .concealed_frames = file.damage().concealed_frames,
          .skipped_bytes = file.damage().skipped_bytes};
}

sone_status sone_decoder_read(sone_decoder* decoder, sone_block* block, sone_error* error) {
  *block = {};
  return guarded(error, [&]() -> sone::Status {
    sone::FileDecoder& file = reinterpret_cast<SourceDecoder*>(decoder)->file;
    const int64_t concealed_before = file.damage().concealed_frames;
    const sone::Result<sone::PcmBlock> decoded = file.read();
    SONE_TRY(decoded);
    *block = to_c(*decoded, file.damage().concealed_frames > concealed_before);
    return {};
  });
}

sone_status sone_decoder_seek(sone_decoder* decoder, int64_t sample, sone_error* error) {
  return guarded(error, [&] { return reinterpret_cast<SourceDecoder*>(decoder)->file.seek(sample); });
}

void sone_decoder_close(sone_decoder* decoder) { delete reinterpret_cast<SourceDecoder*>(decoder); }

sone_status sone_packet_decoder_open(const uint8_t* audio_specific_config, size_t size,
                                     const sone_decoder_config* config, sone_packet_decoder** decoder,
                                     sone_error* error) {
  *decoder = nullptr;
  return guarded(error, [&]() -> sone::Status {
    const sone::Result<sone::DecoderConfig> converted = from_c(config);
    SONE_TRY(converted);
    sone::Result<sone::PacketDecoder> created = sone::PacketDecoder::create({audio_specific_config, size}, *converted);
    SONE_TRY(created);
    *decoder = reinterpret_cast<sone_packet_decoder*>(new sone::PacketDecoder(std::move(*created)));
    return {};
  });
}

sone_status sone_packet_decoder_decode(sone_packet_decoder* decoder, const uint8_t* packet, size_t size,
                                       sone_block* block, sone_error* error) {
  *block = {};
  return guarded(error, [&]() -> sone::Status {
    auto& packets = *reinterpret_cast<sone::PacketDecoder*>(decoder);
    if (packet == nullptr) {
      *block = to_c(packets.conceal(), /*concealed=*/true);
      return {};
    }
    const sone::Result<sone::DecodeStep> step = packets.decode({packet, size});
    SONE_TRY(step);
    *block = to_c(step->block, step->event == sone::DecodeEvent::concealed);
    return {};
  });
}

void sone_packet_decoder_close(sone_packet_decoder* decoder) { delete reinterpret_cast<sone::PacketDecoder*>(decoder); }
