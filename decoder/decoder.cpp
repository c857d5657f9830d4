// The public decoders of whole streams, as thin shells around Playback.
#include "sone/decoder.h"

#include "codec/status.h"
#include "decoder/playback.h"

namespace sone {

struct FileDecoder::State : Playback {
  using Playback::Playback;
};

Result<FileDecoder> FileDecoder::open(ByteSource& source, const DecoderConfig& config) {
  SONE_TRY(check_config(config));
  auto state = std::make_unique<State>(container::Input(source), config);
  SONE_TRY(state->start());
  return FileDecoder(std::move(state));
}

FileDecoder::FileDecoder(std::unique_ptr<State> state) : state_(std::move(state)) {}
FileDecoder::FileDecoder(FileDecoder&&) noexcept = default;
FileDecoder& FileDecoder::operator=(FileDecoder&&) noexcept = default;
FileDecoder::~FileDecoder() = default;

const StreamInfo& FileDecoder::info() const { return *state_->info(); }
const Damage& FileDecoder::damage() const { return state_->damage(); }
Status FileDecoder::seek(int64_t sample) { return state_->seek(sample); }

Result<PcmBlock> FileDecoder::read() {
  for (;;) {
    const Result<DecodeStep> step = state_->next();
    SONE_TRY(step);
    if (step->event == DecodeEvent::end) return PcmBlock{info().format, {}};
    if (!step->block.pcm.empty()) return step->block;
  }
}

struct StreamDecoder::State : Playback {
  using Playback::Playback;
};

Result<StreamDecoder> StreamDecoder::create(const DecoderConfig& config) {
  SONE_TRY(check_config(config));
  DecoderConfig serial = config;
  serial.threads = 1;
  return StreamDecoder(std::make_unique<State>(container::Input(), serial));
}

StreamDecoder::StreamDecoder(std::unique_ptr<State> state) : state_(std::move(state)) {}
StreamDecoder::StreamDecoder(StreamDecoder&&) noexcept = default;
StreamDecoder& StreamDecoder::operator=(StreamDecoder&&) noexcept = default;
StreamDecoder::~StreamDecoder() = default;

const std::optional<StreamInfo>& StreamDecoder::info() const { return state_->info(); }
const Damage& StreamDecoder::damage() const { return state_->damage(); }
void StreamDecoder::flush() { state_->input().close(); }
Result<DecodeStep> StreamDecoder::read() { return state_->next(); }

Status StreamDecoder::write(std::span<const uint8_t> bytes) {
  if (state_->input().is_closed()) return invalid_argument("the decoder takes no input after it has been flushed");
  state_->input().push(bytes);
  return {};
}

Result<DecodedAudio> decode_all(std::span<const uint8_t> stream, const DecoderConfig& config) {
  MemorySource source(stream);
  Result<FileDecoder> decoder = FileDecoder::open(source, config);
  SONE_TRY(decoder);
  DecodedAudio audio{decoder->info(), {}, {}};
  const PcmFormat& format = audio.info.format;
  for (;;) {
    const Result<PcmBlock> block = decoder->read();
    SONE_TRY(block);
    if (block->pcm.empty()) break;
    const bool has_same_rate = block->format.sample_rate_hz == format.sample_rate_hz;
    if (has_same_rate && block->format.channels == format.channels) {
      audio.pcm.insert(audio.pcm.end(), block->pcm.begin(), block->pcm.end());
    } else if (has_same_rate && block->format.channels == 1 && format.channels == 2) {
      for (const float sample : block->pcm) audio.pcm.insert(audio.pcm.end(), 2, sample);
    } else {
      return unsupported("the stream changes its sample rate or channels; read it block by block with a FileDecoder");
    }
  }
  audio.damage = decoder->damage();
  return audio;
}

}  // namespace sone
