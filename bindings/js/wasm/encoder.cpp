// The encoders, for src/encoder-instance.ts.
#include "sone/encoder.h"

#include "bindings/js/wasm/host.h"

namespace sone::wasm {

void SONE_WASM_IMPORT(onInfo)(int frame_length, int delay_samples, const uint8_t* audio_specific_config, size_t size);
/// One packet, or the next bytes of a container.
void SONE_WASM_IMPORT(onOutput)(const uint8_t* bytes, size_t size);

namespace {

class HostSink final : public ByteSink {
 public:
  Status write(std::span<const uint8_t> bytes) override {
    onOutput(bytes.data(), bytes.size());
    return {};
  }
};

EncoderConfig config;
HostSink host_sink;
MemorySink memory_sink;
std::optional<FileEncoder> file;
std::optional<Encoder> packets;
std::vector<float> pcm;

void send(const EncoderInfo& info) {
  onInfo(info.frame_length, info.delay_samples, info.audio_specific_config.data(), info.audio_specific_config.size());
}

void send_packets() {
  while (const std::optional<Packet> packet = packets->next_packet())
    onOutput(packet->bytes.data(), packet->bytes.size());
}

/// Makes a call that both kinds of encoder have, and sends the packets that it lets out.
template <typename Call>
void run(Call call) {
  check(file ? call(*file) : call(*packets));
  if (packets) send_packets();
}

}  // namespace

int SONE_WASM_EXPORT(nearestSampleRate)(Codec codec, int sample_rate_hz) {
  return nearest_sample_rate(codec, sample_rate_hz);
}

// These four come before one of the two calls that open an encoder.

void SONE_WASM_EXPORT(setFormat)(int sample_rate_hz, int channels, uint32_t channel_mask) {
  config.format = {sample_rate_hz, channels, channel_mask};
}

void SONE_WASM_EXPORT(setCodec)(Codec codec, Effort effort, int bandwidth_hz, bool live) {
  config.codec = codec;
  config.effort = effort;
  config.bandwidth_hz = bandwidth_hz;
  config.live = live;
}

/// A negative `reservoir_bits` leaves the reservoir as the codec has it.
void SONE_WASM_EXPORT(setFraming)(int frame_length, EldSbr eld_sbr, int reservoir_bits) {
  config.aac.frame_length = frame_length;
  config.aac.eld_sbr = eld_sbr;
  if (reservoir_bits >= 0) config.max_reservoir_bits = reservoir_bits;
}

void SONE_WASM_EXPORT(setRate)(RateMode rate_mode, int bitrate_bps, float quality) {
  config.rate_mode = rate_mode;
  config.bitrate_bps = bitrate_bps;
  config.quality = quality;
}

/// A buffered file stays here until finish(), so that its header can be completed.
void SONE_WASM_EXPORT(openFile)(Container container, int fragment_ms, bool buffered) {
  config.container = container;
  config.fragment_ms = fragment_ms;
  ByteSink& sink = buffered ? static_cast<ByteSink&>(memory_sink) : host_sink;
  if (keep(FileEncoder::create(config, sink), file)) send(file->info());
}

void SONE_WASM_EXPORT(openPackets)() {
  if (keep(Encoder::create(config), packets)) send(packets->info());
}

void SONE_WASM_EXPORT(writeSamples)(size_t samples) {
  interleave_input(samples, config.format.channels, pcm);
  run([](auto& encoder) { return encoder.write(pcm); });
}

void SONE_WASM_EXPORT(setBitrate)(int bitrate_bps) {
  run([&](auto& encoder) { return encoder.set_bitrate(bitrate_bps); });
}

/// Returns the number of decoded samples that follow the last input sample.
int SONE_WASM_EXPORT(finish)() {
  if (file) {
    if (check(file->finish())) check(host_sink.write(memory_sink.bytes()));
    return file->padding_samples();
  }
  if (check(packets->flush())) send_packets();
  return packets->padding_samples();
}

}  // namespace sone::wasm
