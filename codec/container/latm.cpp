#include "codec/container/latm.h"

#include <algorithm>

#include "codec/aac/layout.h"
#include "codec/container/framed_demuxer.h"
#include "codec/status.h"

namespace sone::container {
namespace {

constexpr uint32_t kSyncword = 0x2B7;
constexpr int kSyncBits = 11;
constexpr int kLengthBits = 13;
constexpr int kHeaderBytes = 3;
constexpr int kMaxMuxElementBytes = (1 << kLengthBits) - 1;
constexpr int kLengthEscape = 255;
constexpr int kVariableRate = 0xFF;
/// A receiver that tunes in waits this many frames at most; each repetition costs about six bytes.
constexpr int kFramesPerConfig = 8;
/// What signalling SBR and PS can add to a StreamMuxConfig.
constexpr int kSignallingBytes = 10;

/// LatmGetValue
uint32_t read_value(BitReader& reader) { return reader.read(8 * (reader.read_int(2) + 1)); }

void write_value(BitWriter& writer, uint64_t value) {
  const int bytes = value > 0xFF ? 2 : 1;
  writer.write(bytes - 1, 2);
  writer.write(value, 8 * bytes);
}

struct StreamMuxConfig {
  aac::AudioSpecificConfig audio;
  int sub_frames = 1;
};

void skip_other_data_and_crc(BitReader& reader, bool is_version_1) {
  if (reader.read_flag()) {  // otherDataPresent
    if (is_version_1) {
      read_value(reader);
    } else {
      while (reader.read(9) > 0xFF) continue;  // otherDataLenEsc, otherDataLenTmp
    }
  }
  if (reader.read_flag()) reader.skip(8);  // crcCheckSum
}

Result<StreamMuxConfig> read_stream_mux_config(BitReader& reader) {
  const bool is_version_1 = reader.read_flag();
  if (is_version_1) {
    if (reader.read_flag()) return unsupported("LATM with audioMuxVersionA 1 is not supported");
    read_value(reader);  // taraBufferFullness
  }
  reader.skip(1);  // allStreamsSameTimeFraming, which says nothing about a single stream
  const int sub_frames = reader.read_int(6) + 1;
  if (reader.read(4 + 3) != 0) return unsupported("LATM with several programs or layers is not supported");
  const std::optional<size_t> audio_bits = is_version_1 ? std::optional<size_t>(read_value(reader)) : std::nullopt;
  const size_t audio_start = reader.position();
  const auto audio = aac::read_audio_specific_config(reader, audio_bits);
  SONE_TRY(audio);
  if (audio_bits) reader.seek(std::max(reader.position(), audio_start + *audio_bits));
  if (reader.read(3) != 0) return invalid_data("the LATM frameLengthType does not suit AAC");
  reader.skip(8);  // latmBufferFullness
  skip_other_data_and_crc(reader, is_version_1);
  if (reader.overrun()) return invalid_data("the LATM configuration is cut short");
  return StreamMuxConfig{*audio, sub_frames};
}

/// Version 0, which every receiver knows, has no room for the tail of backward-compatible signalling.
void write_stream_mux_config(BitWriter& writer, aac::AudioSpecificConfig audio, int buffer_fullness) {
  const bool is_version_1 = audio.sbr == true && !audio.hierarchical;
  if (audio.sbr == false) audio.sbr.reset();
  BitWriter audio_writer;
  aac::write_audio_specific_config(audio_writer, audio);
  BitReader audio_bits(audio_writer.bytes());

  writer.write_flag(is_version_1);
  if (is_version_1) {
    writer.write(0, 1);                  // audioMuxVersionA
    write_value(writer, kVariableRate);  // taraBufferFullness
  }
  writer.write(1, 1);          // allStreamsSameTimeFraming
  writer.write(0, 6 + 4 + 3);  // numSubFrames, numProgram, numLayer
  if (is_version_1) write_value(writer, audio_writer.position());
  writer.copy(audio_bits, audio_writer.position());
  writer.write(0, 3);  // frameLengthType
  writer.write(buffer_fullness, 8);
  writer.write(0, 2);  // otherDataPresent, crcCheckPresent
}

int stream_mux_config_bits(const aac::AudioSpecificConfig& audio) {
  BitWriter writer;
  write_stream_mux_config(writer, audio, kVariableRate);
  return static_cast<int>(writer.position());
}

class LatmDemuxer final : public FramedDemuxer {
 public:
  using FramedDemuxer::FramedDemuxer;

  std::unique_ptr<Demuxer> clone() const override { return std::make_unique<LatmDemuxer>(*this); }

 private:
  /// AudioMuxElement
  Status unpack(Bytes frame) override {
    BitReader reader(after(frame, kHeaderBytes));
    if (!reader.read_flag()) {  // useSameStreamMux
      const auto config = read_stream_mux_config(reader);
      SONE_TRY(config);
      update(aac_, config->audio);
      samples_per_frame_ = config->audio.frame_length;
      frames_per_transport_frame_ = config->sub_frames;
    }
    if (!aac_) return invalid_data("a LATM frame comes before any configuration");
    for (int i = 0; i < frames_per_transport_frame_; ++i) {
      ptrdiff_t bytes = 0;  // PayloadLengthInfo
      for (int step = kLengthEscape; step == kLengthEscape; bytes += step) step = reader.read_int(8);
      if (8 * bytes > reader.bits_left()) return invalid_data("a LATM payload is longer than its frame");
      payload_.clear();
      payload_.copy(reader, 8 * bytes);
      add_frame(payload_.bytes());
    }
    return {};
  }

  BitWriter payload_;
};

class LatmMuxer final : public Muxer {
 public:
  LatmMuxer(const aac::AudioSpecificConfig& stream, Output& output)
      : output_(&output), stream_(stream), considered_channels_(aac::considered_channels(stream)) {}

  Status write(const Packet& packet) override {
    const bool use_same_stream_mux = frames_++ % kFramesPerConfig != 0;
    element_.clear();
    element_.write_flag(use_same_stream_mux);
    if (!use_same_stream_mux) write_stream_mux_config(element_, stream_, buffer_fullness(packet));
    for (size_t i = 0; i < packet.bytes.size() / kLengthEscape; ++i) element_.write(kLengthEscape, 8);
    element_.write(packet.bytes.size() % kLengthEscape, 8);
    element_.write_bytes(packet.bytes);

    const size_t bytes = element_.bytes().size();
    if (bytes > kMaxMuxElementBytes) return limit_exceeded("a frame is too long for LOAS; use mp4");
    header_.clear();
    header_.number(kSyncword << kLengthBits | bytes, kHeaderBytes);
    output_->append(header_.bytes());
    output_->append(element_.bytes());
    return {};
  }

  Status finish(int64_t /*input_samples*/) override { return {}; }

 private:
  int buffer_fullness(const Packet& packet) const {
    if (!packet.reservoir_bits) return kVariableRate;
    return std::clamp(*packet.reservoir_bits / considered_channels_ / 32, 0, kVariableRate - 1);
  }

  Output* output_;
  aac::AudioSpecificConfig stream_;
  int considered_channels_;
  int64_t frames_ = 0;
  ByteWriter header_;
  BitWriter element_;
};

}  // namespace

size_t loas_frame_bytes(Bytes bytes) {
  BitReader reader(bytes);
  if (bytes.size() < kHeaderBytes || reader.read(kSyncBits) != kSyncword) return 0;
  const size_t length = reader.read(kLengthBits);
  return length > 0 ? kHeaderBytes + length : 0;
}

int latm_framing_bits(const aac::AudioSpecificConfig& stream, int packet_bytes) {
  const int flag_and_padding_bytes = 1;
  const int length_bytes = packet_bytes / kLengthEscape + 1;
  return 8 * (kHeaderBytes + flag_and_padding_bytes + length_bytes) + stream_mux_config_bits(stream) / kFramesPerConfig;
}

int max_latm_packet_bytes(const aac::AudioSpecificConfig& stream) {
  const int length_bytes = kMaxMuxElementBytes / kLengthEscape + 1;
  return kMaxMuxElementBytes - length_bytes - stream_mux_config_bits(stream) / 8 - kSignallingBytes;
}

std::unique_ptr<Demuxer> make_latm_demuxer(const FrameSync& sync) { return std::make_unique<LatmDemuxer>(sync); }

std::unique_ptr<Muxer> make_latm_muxer(const aac::AudioSpecificConfig& stream, Output& output) {
  return std::make_unique<LatmMuxer>(stream, output);
}

}  // namespace sone::container
