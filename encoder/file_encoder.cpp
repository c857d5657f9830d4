#include <algorithm>

#include "codec/container/muxer.h"
#include "codec/status.h"
#include "sone/encoder.h"

namespace sone {

struct FileEncoder::State {
  State(Encoder created, ByteSink& sink) : encoder(std::move(created)), output(sink) {}

  Status write_packets() {
    while (const std::optional<Packet> packet = encoder.next_packet()) SONE_TRY(muxer->write(*packet));
    return output.flush();
  }

  Status finish() {
    SONE_TRY(encoder.flush());
    SONE_TRY(write_packets());
    SONE_TRY(muxer->finish(encoder.input_samples()));
    return output.flush();
  }

  Encoder encoder;
  container::Output output;
  std::unique_ptr<container::Muxer> muxer;
  Status health;  // a stream that has lost bytes cannot be completed
  bool finished = false;
};

Result<FileEncoder> FileEncoder::create(const EncoderConfig& config, ByteSink& sink) {
  Result<Encoder> encoder = Encoder::create(config);
  SONE_TRY(encoder);
  auto state = std::make_unique<State>(std::move(*encoder), sink);
  auto muxer = container::make_muxer(config, state->encoder.info(), state->output);
  SONE_TRY(muxer);
  state->muxer = std::move(*muxer);
  return FileEncoder(std::move(state));
}

FileEncoder::FileEncoder(std::unique_ptr<State> state) : state_(std::move(state)) {}
FileEncoder::FileEncoder(FileEncoder&&) noexcept = default;
FileEncoder& FileEncoder::operator=(FileEncoder&&) noexcept = default;
FileEncoder::~FileEncoder() = default;

const EncoderInfo& FileEncoder::info() const { return state_->encoder.info(); }

Status FileEncoder::write(std::span<const float> pcm) {
  SONE_TRY(state_->health);
  SONE_TRY(state_->encoder.write(pcm));
  return state_->health = state_->write_packets();
}

Status FileEncoder::finish() {
  if (state_->health && !std::exchange(state_->finished, true)) state_->health = state_->finish();
  return state_->health;
}

Result<std::vector<uint8_t>> encode_all(std::span<const float> pcm, const EncoderConfig& config) {
  MemorySink sink;
  Result<FileEncoder> encoder = FileEncoder::create(config, sink);
  SONE_TRY(encoder);
  SONE_TRY(encoder->write(pcm));
  SONE_TRY(encoder->finish());
  return std::move(sink.bytes());
}

}  // namespace sone
