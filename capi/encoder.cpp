#include "sone/encoder.h"

#include "capi/boundary.h"

namespace sone::capi {
namespace {

class CallbackSink final : public ByteSink {
 public:
  explicit CallbackSink(sone_sink sink) : sink_(sink) {}

  Status write(std::span<const uint8_t> bytes) override {
    return check(sink_.write(sink_.user, bytes.data(), bytes.size()));
  }
  bool can_overwrite() const override { return sink_.overwrite != nullptr; }
  Status overwrite(uint64_t offset, std::span<const uint8_t> bytes) override {
    return check(sink_.overwrite(sink_.user, offset, bytes.data(), bytes.size()));
  }

 private:
  static Status check(int result) { return result == 0 ? Status() : Error{ErrorCode::io, "the sink failed"}; }

  sone_sink sink_;
};

Result<EncoderConfig> from_c(const sone_encoder_config& from) {
  EncoderConfig config;
  SONE_TRY(check_reserved(from.reserved));
  SONE_TRY(to_enum(from.codec, Codec::he_aac_v2, "codec", config.codec));
  SONE_TRY(to_enum(from.container, Container::latm, "container", config.container));
  SONE_TRY(to_enum(from.rate_mode, RateMode::average, "rate_mode", config.rate_mode));
  SONE_TRY(to_enum(from.effort, Effort::best, "effort", config.effort));
  config.format = {from.format.sample_rate_hz, from.format.channels, from.format.channel_mask};
  config.bitrate_bps = from.bitrate_bps;
  config.quality = from.quality;
  config.threads = from.threads;
  config.bandwidth_hz = from.bandwidth_hz;
  config.max_packet_bytes = from.max_packet_bytes;
  config.crc = from.crc != 0;
  return config;
}

/// Writes a container, or else each packet as it is.
class SinkEncoder {
 public:
  explicit SinkEncoder(sone_sink sink) : sink_(sink) {}

  Status open(const EncoderConfig& config) {
    channels_ = config.format.channels;
    return config.container == Container::raw ? keep(Encoder::create(config), packets_)
                                              : keep(FileEncoder::create(config, sink_), file_);
  }

  const EncoderInfo& info() const { return file_ ? file_->info() : packets_->info(); }

  Status write(const float* pcm, size_t samples) {
    const std::span<const float> values(pcm, samples * channels_);
    return file_ ? file_->write(values) : deliver(packets_->write(values));
  }

  Status finish() { return file_ ? file_->finish() : deliver(packets_->flush()); }

 private:
  template <typename T>
  static Status keep(Result<T> created, std::optional<T>& place) {
    SONE_TRY(created);
    place = std::move(*created);
    return {};
  }

  Status deliver(const Status& coded) {
    SONE_TRY(coded);
    while (const std::optional<Packet> packet = packets_->next_packet()) SONE_TRY(sink_.write(packet->bytes));
    return {};
  }

  CallbackSink sink_;
  size_t channels_ = 0;
  std::optional<FileEncoder> file_;
  std::optional<Encoder> packets_;
};

}  // namespace
}  // namespace sone::capi

using namespace sone::capi;

// The C type is never defined: a pointer to one points to a SinkEncoder.

sone_encoder_config sone_default_encoder_config() {
  const sone::EncoderConfig defaults;
  sone_encoder_config config{};
  config.codec = SONE_AAC;
  config.container = SONE_MP4;
  config.rate_mode = SONE_CONSTANT_QUALITY;
  config.quality = defaults.quality;
  config.effort = SONE_NORMAL;
  config.threads = defaults.threads;
  return config;
}

sone_status sone_encoder_open(const sone_encoder_config* config, sone_sink sink, sone_encoder** encoder,
                              sone_error* error) {
  *encoder = nullptr;
  return guarded(error, [&]() -> sone::Status {
    if (sink.write == nullptr) return sone::invalid_argument("the sink has no write function");
    const sone::Result<sone::EncoderConfig> converted = from_c(*config);
    SONE_TRY(converted);
    auto opened = std::make_unique<SinkEncoder>(sink);
    SONE_TRY(opened->open(*converted));
    *encoder = reinterpret_cast<sone_encoder*>(opened.release());
    return {};
  });
}

sone_encoder_info sone_encoder_get_info(const sone_encoder* encoder) {
  const sone::EncoderInfo& info = reinterpret_cast<const SinkEncoder*>(encoder)->info();
  return {info.frame_length, info.delay_samples, info.bandwidth_hz, info.audio_specific_config.data(),
          info.audio_specific_config.size()};
}

sone_status sone_encoder_write(sone_encoder* encoder, const float* pcm, size_t samples, sone_error* error) {
  return guarded(error, [&] { return reinterpret_cast<SinkEncoder*>(encoder)->write(pcm, samples); });
}

sone_status sone_encoder_finish(sone_encoder* encoder, sone_error* error) {
  return guarded(error, [&] { return reinterpret_cast<SinkEncoder*>(encoder)->finish(); });
}

void sone_encoder_close(sone_encoder* encoder) { delete reinterpret_cast<SinkEncoder*>(encoder); }
