#include <algorithm>
#include <utility>

#include "codec/dsp/interleave.h"
#include "codec/status.h"
#include "encoder/transport/containers.h"
#include "sone/encoder.h"

namespace sone {

struct FileEncoder::State {
  State(Encoder created, const EncoderConfig& config, ByteSink& sink)
      : encoder(std::move(created)),
        output(sink),
        is_live(config.live),
        channels(config.format.channels + (config.aac.voice_over ? 1 : 0)) {}

  Status write(std::span<const float> pcm) {
    // A live encoder gets a frame at a time, so that no packet waits for the rest of a long buffer. A buffer that it
    // will refuse goes to it whole, so that it takes none.
    const bool goes_in_frames = is_live && pcm.size() % channels == 0 && dsp::all_finite(pcm);
    const size_t step = goes_in_frames ? channels * encoder.info().frame_length : pcm.size();
    do {
      const std::span<const float> piece = pcm.first(std::min(step, pcm.size()));
      SONE_TRY(encoder.write(piece));
      SONE_TRY(health = write_packets());
      pcm = pcm.subspan(piece.size());
    } while (!pcm.empty());
    return {};
  }

  Status write_packets() {
    while (const std::optional<Packet> packet = encoder.next_packet()) {
      SONE_TRY(muxer->write(*packet));
      if (is_live) SONE_TRY(output.flush());
    }
    return output.flush();
  }

  Status reach_join_point() {
    SONE_TRY(write_packets());
    muxer->prepare_join_point();
    return output.flush();
  }

  Status finish() {
    SONE_TRY(encoder.flush());
    muxer->set_length(encoder.input_samples());
    SONE_TRY(write_packets());
    SONE_TRY(muxer->finish());
    return output.flush();
  }

  Encoder encoder;
  transport::Output output;
  std::unique_ptr<transport::Muxer> muxer;
  bool is_live;
  size_t channels;
  Status health;  // a stream that has lost bytes cannot be completed
  bool finished = false;
};

Result<FileEncoder> FileEncoder::create(const EncoderConfig& config, ByteSink& sink) {
  if (config.aac.framed_packets) return invalid_argument("only an encoder of packets has framed packets");
  Result<Encoder> encoder = Encoder::create(config);
  SONE_TRY(encoder);
  auto state = std::make_unique<State>(std::move(*encoder), config, sink);
  auto muxer = transport::make_muxer(config, state->encoder.info(), state->output);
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
  return state_->write(pcm);
}

Status FileEncoder::finish() {
  if (state_->health && !std::exchange(state_->finished, true)) state_->health = state_->finish();
  return state_->health;
}

Status FileEncoder::set_bitrate(int bitrate_bps) { return state_->encoder.set_bitrate(bitrate_bps); }
Status FileEncoder::set_quality(float quality) { return state_->encoder.set_quality(quality); }
Status FileEncoder::set_max_reservoir_bits(std::optional<int> bits) {
  return state_->encoder.set_max_reservoir_bits(bits);
}

Status FileEncoder::request_join_point() {
  SONE_TRY(state_->health);
  SONE_TRY(state_->encoder.request_join_point());
  return state_->health = state_->reach_join_point();
}

Status FileEncoder::add_ancillary_data(std::span<const uint8_t> bytes) {
  return state_->encoder.add_ancillary_data(bytes);
}

int64_t FileEncoder::input_samples() const { return state_->encoder.input_samples(); }
int FileEncoder::padding_samples() const { return state_->encoder.padding_samples(); }

Result<std::vector<uint8_t>> encode_all(std::span<const float> pcm, const EncoderConfig& config) {
  MemorySink sink;
  Result<FileEncoder> encoder = FileEncoder::create(config, sink);
  SONE_TRY(encoder);
  SONE_TRY(encoder->write(pcm));
  SONE_TRY(encoder->finish());
  return std::move(sink.bytes());
}

}  // namespace sone
