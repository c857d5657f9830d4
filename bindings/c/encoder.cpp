#include "sone/encoder.h"

#include <algorithm>
#include <array>
#include <variant>

#include "bindings/c/boundary.h"
#include "bindings/c/config.h"
#include "sone/pcm.h"

using namespace sone;
using namespace sone::capi;

namespace {

class CallbackSink final : public ByteSink {
 public:
  explicit CallbackSink(sone_sink sink) : sink_(sink) {}

  Status write(std::span<const uint8_t> bytes) override {
    return outcome(sink_.write(sink_.user, bytes.data(), bytes.size()));
  }
  bool can_overwrite() const override { return sink_.overwrite != nullptr; }
  Status overwrite(uint64_t offset, std::span<const uint8_t> bytes) override {
    return outcome(sink_.overwrite(sink_.user, offset, bytes.data(), bytes.size()));
  }

 private:
  static Status outcome(int result) { return result == 0 ? Status() : Error{ErrorCode::io, "the sink failed"}; }

  sone_sink sink_;
};

bool makes_stream(Container container) {
  return container != Container::raw && container != Container::latm_in_band &&
         container != Container::latm_out_of_band;
}

sone_packet to_c(const Packet& packet) {
  return {
      packet.bytes.data(), packet.bytes.size(), packet.reservoir_bits.value_or(-1), packet.is_join_point ? 1 : 0, {}};
}

}  // namespace

/// A FileEncoder; or an Encoder, whose packets go to the sink if there is one, and else wait for the caller.
struct sone_encoder {
  sone_encoder(const EncoderConfig& config, const std::optional<sone_sink>& callbacks)
      : sink(callbacks), channels(config.format.channels + (config.aac.voice_over ? 1 : 0)), coder(create(config)) {}

  std::variant<Encoder, FileEncoder> create(const EncoderConfig& config) {
    if (sink && makes_stream(config.container)) return value_of(FileEncoder::create(config, *sink));
    return value_of(Encoder::create(config));
  }

  /// Makes a call that both kinds of encoder have, and passes on the packets that it lets out.
  template <typename Call>
  void run(Call call) {
    check(std::visit(call, coder));
    Encoder* packets = std::get_if<Encoder>(&coder);
    if (packets == nullptr || !sink) return;
    while (const std::optional<Packet> packet = packets->next_packet()) check(sink->write(packet->bytes));
  }

  template <typename Call>
  sone_status try_to(sone_error* error, Call call) {
    return guarded(error, [&] { run(call); });
  }

  const EncoderInfo& info() const {
    return std::visit([](const auto& any) -> const EncoderInfo& { return any.info(); }, coder);
  }

  std::optional<CallbackSink> sink;
  size_t channels;
  std::variant<Encoder, FileEncoder> coder;
  bool is_finished = false;
  std::vector<uint8_t> info_frame;
};

sone_status sone_encoder_open(const sone_encoder_config* config, sone_sink sink, sone_encoder** encoder,
                              sone_error* error) {
  return open_handle(encoder, error, [&] {
    if (sink.write == nullptr) refuse("the sink has no write function");
    return new sone_encoder(from_c(*config), sink);
  });
}

sone_status sone_encoder_open_packets(const sone_encoder_config* config, sone_encoder** encoder, sone_error* error) {
  return open_handle(encoder, error, [&] { return new sone_encoder(from_c(*config), std::nullopt); });
}

sone_encoder_info sone_encoder_get_info(const sone_encoder* encoder) {
  const EncoderInfo& info = encoder->info();
  return {info.frame_length, info.delay_samples, info.bandwidth_hz, info.audio_specific_config.data(),
          info.audio_specific_config.size()};
}

sone_encoder_details sone_encoder_get_details(const sone_encoder* encoder) {
  sone_encoder_details details{};
  const auto count_samples = [&](const auto& any) {
    details.input_samples = any.input_samples();
    details.padding_samples = encoder->is_finished ? any.padding_samples() : 0;
  };
  std::visit(count_samples, encoder->coder);
  details.max_wait_samples = encoder->info().max_wait_samples.value_or(-1);
  if (const Encoder* packets = std::get_if<Encoder>(&encoder->coder)) {
    details.stream_mux_config = packets->stream_mux_config().data();
    details.stream_mux_config_size = packets->stream_mux_config().size();
  }
  return details;
}

sone_status sone_encoder_write(sone_encoder* encoder, const float* pcm, size_t samples, sone_error* error) {
  return encoder->try_to(error, [&](auto& any) { return any.write({pcm, samples * encoder->channels}); });
}

sone_status sone_encoder_write_s16(sone_encoder* encoder, const int16_t* pcm, size_t samples, sone_error* error) {
  return guarded(error, [&] {
    std::array<float, 2048> buffer;
    const size_t step = buffer.size() / encoder->channels * encoder->channels;
    std::span<const int16_t> rest(pcm, samples * encoder->channels);
    do {
      const std::span<float> piece = std::span(buffer).first(std::min(step, rest.size()));
      pcm_from_s16(rest, piece);
      encoder->run([&](auto& any) { return any.write(piece); });
      rest = rest.subspan(piece.size());
    } while (!rest.empty());
  });
}

sone_status sone_encoder_finish(sone_encoder* encoder, sone_error* error) {
  struct Finish {
    Status operator()(Encoder& packets) const { return packets.flush(); }
    Status operator()(FileEncoder& file) const { return file.finish(); }
  };
  const sone_status status = encoder->try_to(error, Finish());
  if (status == SONE_OK) encoder->is_finished = true;
  return status;
}

sone_status sone_encoder_next_packet(sone_encoder* encoder, sone_packet* packet, sone_error* error) {
  *packet = to_c(Packet());
  return guarded(error, [&] {
    if (encoder->sink) refuse("this encoder's packets go to its sink; to take them, use sone_encoder_open_packets()");
    *packet = to_c(std::get<Encoder>(encoder->coder).next_packet().value_or(Packet()));
  });
}

sone_status sone_encoder_info_frame(sone_encoder* encoder, sone_packet* frame, sone_error* error) {
  *frame = to_c(Packet());
  return guarded(error, [&] {
    if (const Encoder* packets = std::get_if<Encoder>(&encoder->coder)) encoder->info_frame = packets->info_frame();
    *frame = to_c(Packet{encoder->info_frame, std::nullopt});
  });
}

void sone_encoder_close(sone_encoder* encoder) { delete encoder; }

sone_status sone_encoder_set_bitrate(sone_encoder* encoder, int bitrate_bps, sone_error* error) {
  return encoder->try_to(error, [&](auto& any) { return any.set_bitrate(bitrate_bps); });
}

sone_status sone_encoder_set_quality(sone_encoder* encoder, float quality, sone_error* error) {
  return encoder->try_to(error, [&](auto& any) { return any.set_quality(quality); });
}

sone_status sone_encoder_set_max_reservoir_bits(sone_encoder* encoder, int bits, sone_error* error) {
  return encoder->try_to(error, [&](auto& any) { return any.set_max_reservoir_bits(reservoir_cap_from_c(bits)); });
}

sone_status sone_encoder_request_join_point(sone_encoder* encoder, sone_error* error) {
  return encoder->try_to(error, [](auto& any) { return any.request_join_point(); });
}

sone_status sone_encoder_add_ancillary_data(sone_encoder* encoder, const uint8_t* bytes, size_t size,
                                            sone_error* error) {
  return encoder->try_to(error, [=](auto& any) { return any.add_ancillary_data({bytes, size}); });
}
