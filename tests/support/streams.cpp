#include "tests/support/streams.h"

#include <stdexcept>

#include "codec/format.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

void append(Played& played, const PcmBlock& block) {
  if (block.pcm.empty()) return;
  if (played.formats.empty() || played.formats.back() != block.format) played.formats.push_back(block.format);
  played.pcm.insert(played.pcm.end(), block.pcm.begin(), block.pcm.end());
}

Played failed(const Error& error) {
  Played played;
  played.error = error;
  return played;
}

}  // namespace

bool Played::sounds_like(const Played& other) const {
  return pcm == other.pcm && formats == other.formats && error.has_value() == other.error.has_value() &&
         damage.concealed_frames == other.damage.concealed_frames &&
         damage.skipped_bytes == other.damage.skipped_bytes && damage.truncated == other.damage.truncated;
}

Played read_rest(FileDecoder& decoder, size_t most_values) {
  Played played;
  played.info = decoder.info();
  while (played.pcm.size() < most_values) {
    const Result<PcmBlock> block = decoder.read();
    if (!block) played.error = block.error();
    if (!block || block->pcm.empty()) break;
    append(played, *block);
  }
  played.pcm.resize(std::min(played.pcm.size(), most_values));
  played.damage = decoder.damage();
  return played;
}

Played play(ByteSource& source, const DecoderConfig& config) {
  Result<FileDecoder> decoder = FileDecoder::open(source, config);
  return decoder ? read_rest(*decoder) : failed(decoder.error());
}

Played play(std::span<const uint8_t> stream, const DecoderConfig& config) {
  MemorySource source(stream);
  return play(source, config);
}

Played play_pushed(std::span<const uint8_t> stream, size_t chunk_bytes, const DecoderConfig& config) {
  Result<StreamDecoder> decoder = StreamDecoder::create(config);
  if (!decoder) return failed(decoder.error());
  Played played;
  for (;;) {
    const Result<DecodeStep> step = decoder->read();
    if (!step) played.error = step.error();
    if (!step || step->event == DecodeEvent::end) break;
    append(played, step->block);
    if (step->event != DecodeEvent::need_input) continue;
    const std::span<const uint8_t> chunk = stream.first(std::min(chunk_bytes, stream.size()));
    stream = stream.subspan(chunk.size());
    if (!decoder->write(chunk)) throw std::logic_error("the decoder wants input after it has been flushed");
    if (stream.empty()) decoder->flush();
  }
  played.info = decoder->info().value_or(StreamInfo());
  played.damage = decoder->damage();
  return played;
}

EncoderConfig quick_config(Codec codec, Container container) {
  EncoderConfig config;
  config.format = {44100, 2, 0};
  config.codec = codec;
  config.container = container;
  config.rate_mode = RateMode::constant;
  config.bitrate_bps = is_he_aac(codec) ? 32000 : codec == Codec::mp1 ? 256000 : 128000;
  config.effort = Effort::fast;
  return config;
}

Stream encode_music(const EncoderConfig& config, size_t samples) {
  auto stream = encode_all(music(samples, config.format.sample_rate_hz, config.format.channels), config);
  if (!stream) throw std::runtime_error(stream.error().message);
  return std::move(*stream);
}

}  // namespace sone::test
