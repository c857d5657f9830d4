#include <vector>

#include "codec/dsp/denormals.h"
#include "codec/dsp/interleave.h"
#include "codec/status.h"
#include "decoder/concealing_decoder.h"
#include "sone/decoder.h"

namespace sone {

struct PacketDecoder::State {
  explicit State(const DecoderConfig& config) : decoder(config), strict(config.strict) {}

  PcmBlock interleaved() {
    if (frame.length == 0) return {};
    pcm.resize(static_cast<size_t>(frame.length) * frame.format.channels);
    dsp::interleave(std::span(frame.planes).first(frame.format.channels), frame.length, pcm.data());
    codec = frame.codec;
    return {frame.format, pcm};
  }

  ConcealingDecoder decoder;
  bool strict;
  int64_t next_index = 0;
  DecodedFrame frame;
  std::vector<float> pcm;
  std::optional<Codec> codec;
  std::string cause;
};

Result<PacketDecoder> PacketDecoder::create(std::span<const uint8_t> audio_specific_config,
                                            const DecoderConfig& config) {
  SONE_TRY(check_config(config));
  container::SharedAacConfig stream;
  if (!audio_specific_config.empty()) {
    const auto read = aac::read_audio_specific_config(audio_specific_config);
    SONE_TRY(read);
    container::update(stream, *read);
  }
  auto state = std::make_unique<State>(config);
  SONE_TRY(state->decoder.configure(stream));
  return PacketDecoder(std::move(state));
}

PacketDecoder::PacketDecoder(std::unique_ptr<State> state) : state_(std::move(state)) {}
PacketDecoder::PacketDecoder(PacketDecoder&&) noexcept = default;
PacketDecoder& PacketDecoder::operator=(PacketDecoder&&) noexcept = default;
PacketDecoder::~PacketDecoder() = default;

Result<DecodeStep> PacketDecoder::decode(std::span<const uint8_t> packet) {
  const dsp::FlushDenormals flush;
  const Status status = state_->decoder.decode({packet, state_->next_index++, std::nullopt}, state_->frame);
  if (!status && (state_->strict || state_->frame.length == 0)) return status.error();
  DecodeStep step(status ? DecodeEvent::audio : DecodeEvent::concealed);
  step.block = state_->interleaved();
  if (!status) step.cause = state_->cause = status.error().message;
  return step;
}

PcmBlock PacketDecoder::conceal() {
  const dsp::FlushDenormals flush;
  ++state_->next_index;
  state_->decoder.conceal(state_->frame);
  return state_->interleaved();
}

void PacketDecoder::reset() { state_->decoder.reset(); }

std::optional<Codec> PacketDecoder::codec() const { return state_->codec; }

}  // namespace sone
