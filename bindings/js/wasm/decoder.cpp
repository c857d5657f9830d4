// The decoders, for src/decoder-instance.ts. Counts that may pass 32 bits cross as doubles.
#include "sone/decoder.h"

#include "bindings/js/wasm/host.h"

namespace sone::wasm {

void SONE_WASM_IMPORT(onInfo)(Codec codec, Container container, int sample_rate_hz, int channels, uint32_t channel_mask,
                              double length_samples, int bitrate_bps);
void SONE_WASM_IMPORT(onDamage)(double concealed_frames, double skipped_bytes, bool truncated, const char* first_cause);
/// `planes` holds one channel after another.
void SONE_WASM_IMPORT(onBlock)(const float* planes, size_t samples, int sample_rate_hz, int channels,
                               uint32_t channel_mask);
size_t SONE_WASM_IMPORT(onRead)(double offset, uint8_t* bytes, size_t size);

namespace {

/// Bytes that stay with the host.
class HostSource final : public ByteSource {
 public:
  explicit HostSource(uint64_t size) : size_(size) {}

  Result<size_t> read(std::span<uint8_t> bytes) override {
    const size_t count = onRead(static_cast<double>(position_), bytes.data(), bytes.size());
    position_ += count;
    return count;
  }
  std::optional<uint64_t> size() const override { return size_; }
  Status seek(uint64_t offset) override {
    position_ = offset;
    return {};
  }

 private:
  uint64_t size_;
  uint64_t position_ = 0;
};

DecoderConfig config;
std::optional<HostSource> source;
std::optional<FileDecoder> file;
std::optional<StreamDecoder> stream;
std::optional<PacketDecoder> packets;
std::vector<float> planes;

void deinterleave(const float* __restrict pcm, size_t samples, size_t channels, float* __restrict to) {
  for (size_t c = 0; c < channels; ++c) {
    for (size_t i = 0; i < samples; ++i) to[c * samples + i] = pcm[i * channels + c];
  }
}

void send(const PcmBlock& block) {
  if (block.pcm.empty()) return;
  const PcmFormat& format = block.format;
  const size_t samples = block.pcm.size() / format.channels;
  planes.resize(block.pcm.size());
  if (format.channels == 2) {
    deinterleave(block.pcm.data(), samples, 2, planes.data());  // with a constant, the compiler uses vectors
  } else {
    deinterleave(block.pcm.data(), samples, format.channels, planes.data());
  }
  onBlock(planes.data(), samples, format.sample_rate_hz, format.channels, format.channel_mask);
}

void send(const StreamInfo& info) {
  onInfo(info.codec, info.container, info.format.sample_rate_hz, info.format.channels, info.format.channel_mask,
         static_cast<double>(info.length_samples.value_or(-1)), info.bitrate_bps);
}

void send(const Damage& damage) {
  onDamage(static_cast<double>(damage.concealed_frames), static_cast<double>(damage.skipped_bytes), damage.truncated,
           damage.first_cause.c_str());
}

void drain_stream() {
  for (;;) {
    const Result<DecodeStep> step = stream->read();
    if (!check(step) || step->event == DecodeEvent::need_input || step->event == DecodeEvent::end) break;
    send(step->block);
  }
  if (stream->info()) send(*stream->info());
  send(stream->damage());
}

}  // namespace

/// Comes before one of the three calls that open a decoder.
void SONE_WASM_EXPORT(configure)(Downmix downmix, bool strict, bool gapless) {
  config = {.downmix = downmix, .strict = strict, .gapless = gapless};
}

void SONE_WASM_EXPORT(openFile)(double size) {
  if (keep(FileDecoder::open(source.emplace(static_cast<uint64_t>(size)), config), file)) send(file->info());
}

void SONE_WASM_EXPORT(seekFile)(double sample) { check(file->seek(static_cast<int64_t>(sample))); }

/// Sends blocks until they hold this many samples, or the file ends.
void SONE_WASM_EXPORT(readFile)(double samples) {
  while (samples > 0) {
    const Result<PcmBlock> block = file->read();
    if (!check(block) || block->pcm.empty()) break;
    const size_t channels = block->format.channels;
    const size_t available = block->pcm.size() / channels;
    const size_t taken = samples < available ? static_cast<size_t>(samples) : available;
    send(PcmBlock{block->format, block->pcm.first(taken * channels)});
    samples -= taken;
  }
  send(file->damage());
}

void SONE_WASM_EXPORT(openStream)() { keep(StreamDecoder::create(config), stream); }

void SONE_WASM_EXPORT(writeStream)(size_t size) {
  if (check(stream->write(input_bytes(size)))) drain_stream();
}

void SONE_WASM_EXPORT(finishStream)() {
  stream->flush();
  drain_stream();
}

/// The input is the AudioSpecificConfig.
void SONE_WASM_EXPORT(openPackets)(size_t size) { keep(PacketDecoder::create(input_bytes(size), config), packets); }

/// Returns whether the packet was bad, and its samples are a stand-in.
bool SONE_WASM_EXPORT(decodePacket)(size_t size) {
  const Result<DecodeStep> step = packets->decode(input_bytes(size));
  if (!check(step)) return false;
  send(step->block);
  return step->event == DecodeEvent::concealed;
}

void SONE_WASM_EXPORT(concealPacket)() { send(packets->conceal()); }

void SONE_WASM_EXPORT(resetPackets)() { packets->reset(); }

}  // namespace sone::wasm
