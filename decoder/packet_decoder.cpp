#include <utility>
#include <vector>

#include "codec/aac/layout.h"
#include "codec/container/adts.h"
#include "codec/container/frame_cutter.h"
#include "codec/container/latm.h"
#include "codec/container/loas.h"
#include "codec/dsp/denormals.h"
#include "codec/dsp/interleave.h"
#include "codec/status.h"
#include "decoder/concealing_decoder.h"
#include "sone/decoder.h"

namespace sone {

struct PacketDecoder::State {
  State(Container packets, const DecoderConfig& config) : transport(packets), decoder(config), settings(config) {}

  Status configure(const aac::AudioSpecificConfig& audio) {
    container::SharedAacConfig wanted = std::exchange(stream, nullptr);
    container::update(wanted, audio);
    SONE_TRY(decoder.configure(wanted));
    stream = std::move(wanted);
    return {};
  }

  Status configure(const Result<container::StreamMuxConfig>& mux) {
    SONE_TRY(mux);
    SONE_TRY(configure(mux->audio));
    frames_per_packet = mux->sub_frames;
    return {};
  }

  /// Adds the latest frame to the block. One of another format replaces what is there.
  void keep_frame() {
    if (frame.length == 0) return;
    if (frame.format != format) values = 0;
    const size_t start = std::exchange(values, values + static_cast<size_t>(frame.length) * frame.format.channels);
    if (pcm.size() < values) pcm.resize(values);
    dsp::interleave(std::span(frame.planes).first(frame.format.channels), frame.length, &pcm[start]);
    ancillary_data.insert(ancillary_data.end(), frame.ancillary_data.begin(), frame.ancillary_data.end());
    format = frame.format;
    codec = frame.codec;
    has_seen_gain_control |= frame.has_gain_control;
  }

  Status decode_frame(container::Bytes bytes, const std::optional<BlockCrc>& crc = std::nullopt) {
    Status status = decoder.decode({bytes, next_index++, crc}, frame);
    keep_frame();
    return status;
  }

  void conceal_frames(int count, container::Bytes next_frame = {}) {
    for (; count > 0; --count, ++next_index) {
      decoder.conceal(frame, count == 1 ? next_frame : container::Bytes());
      keep_frame();
    }
  }

  /// The first frame in a whole packet; empty if it cannot be found. Nothing is learnt of the stream.
  container::Bytes first_frame_of(container::Bytes packet) {
    if (transport == Container::raw || transport == Container::adif) return packet;
    if (transport == Container::adts) {
      const auto header = container::parse_adts_header(packet);
      container::AdtsBlocks blocks;
      const bool is_whole =
          header && std::ssize(packet) >= header->frame_length &&
          container::split_adts_frame(packet.first(header->frame_length), *header, true, scanner, blocks);
      return is_whole ? blocks[0].bytes : container::Bytes();
    }
    BitReader reader(packet);
    if (transport == Container::latm) reader.skip(8 * container::kLoasHeaderBytes);
    const bool has_config = transport != Container::latm_out_of_band && !reader.read_flag();
    if (has_config && !container::read_stream_mux_config(reader)) return {};
    return container::read_latm_payload(reader, payload) ? payload.bytes() : container::Bytes();
  }

  void begin_block() {
    values = 0;
    ancillary_data.clear();
  }

  Status read_in_band_config(BitReader& reader) {
    const bool use_same_stream_mux = reader.read_flag();
    if (!use_same_stream_mux) return configure(container::read_stream_mux_config(reader));
    return stream ? Status() : invalid_data("a LATM packet comes before any configuration");
  }

  /// Conceals the subframes that cannot be found, and tells the first thing that was wrong.
  Status decode_mux_element(container::Bytes element) {
    BitReader reader(element);
    Status framing = transport == Container::latm_out_of_band ? Status() : read_in_band_config(reader);
    Status damage;
    int frames_left = frames_per_packet;
    for (; frames_left > 0 && framing; --frames_left) {
      framing = container::read_latm_payload(reader, payload);
      if (!framing) break;
      if (Status status = decode_frame(payload.bytes()); damage) damage = std::move(status);
    }
    conceal_frames(frames_left);
    return damage ? framing : damage;
  }

  Status decode_adts_frame(container::Bytes bytes) {
    const container::AdtsHeader header = *container::parse_adts_header(bytes);
    SONE_TRY(configure(container::config_of(header)));
    frames_per_packet = header.raw_data_blocks;
    container::AdtsBlocks blocks;
    const Status framing = container::split_adts_frame(bytes, header, settings.ignore_crc, scanner, blocks);
    Status damage;
    for (const container::AdtsBlock& coded : blocks) {
      if (Status status = decode_frame(coded.bytes, coded.crc); damage) damage = std::move(status);
    }
    conceal_frames(frames_per_packet - static_cast<int>(blocks.size()));
    return damage ? framing : damage;
  }

  /// `packet` is one whole frame of the transport.
  Status decode_packet(container::Bytes packet) {
    switch (transport) {
      case Container::adts:
        return decode_adts_frame(packet);
      case Container::latm:
        return decode_mux_element(packet.subspan(container::kLoasHeaderBytes));
      case Container::adif:
        SONE_TRY(configure(*cutter->adif_config()));
        return decode_frame(packet);
      case Container::raw:
        return decode_frame(packet);
      default:
        return decode_mux_element(packet);
    }
  }

  PcmBlock block() const { return values == 0 ? PcmBlock() : PcmBlock{format, std::span(pcm).first(values)}; }

  Container transport;
  ConcealingDecoder decoder;
  DecoderConfig settings;
  std::optional<container::FrameCutter> cutter;  // unless the caller's packets are whole
  size_t used_bytes = 0;
  container::SharedAacConfig stream;  // null for MPEG audio, and while LATM has no usable configuration
  int frames_per_packet = 1;
  int64_t next_index = 0;
  std::optional<Codec> codec;
  bool has_seen_gain_control = false;

  container::BlockScanner scanner;
  BitWriter payload;
  DecodedFrame frame;
  PcmFormat format;
  std::vector<float> pcm;
  size_t values = 0;  // of `pcm` that belong to this packet
  std::vector<uint8_t> ancillary_data;
  std::string cause;
};

Result<PacketDecoder> PacketDecoder::create(std::span<const uint8_t> audio_specific_config,
                                            const DecoderConfig& config) {
  SONE_TRY(check_config(config));
  auto state = std::make_unique<State>(Container::raw, config);
  if (audio_specific_config.empty()) {
    SONE_TRY(state->decoder.configure(nullptr));
  } else {
    const auto audio = aac::read_audio_specific_config(audio_specific_config);
    SONE_TRY(audio);
    SONE_TRY(state->configure(*audio));
  }
  return PacketDecoder(std::move(state));
}

Result<PacketDecoder> PacketDecoder::create_for_latm(std::span<const uint8_t> stream_mux_config,
                                                     const DecoderConfig& config) {
  SONE_TRY(check_config(config));
  const bool is_in_band = stream_mux_config.empty();
  auto state = std::make_unique<State>(is_in_band ? Container::latm_in_band : Container::latm_out_of_band, config);
  if (!is_in_band) SONE_TRY(state->configure(container::read_stream_mux_config(stream_mux_config)));
  return PacketDecoder(std::move(state));
}

Result<PacketDecoder> PacketDecoder::create_for_frames(Container container, const DecoderConfig& config) {
  SONE_TRY(check_config(config));
  if (container != Container::adts && container != Container::latm && container != Container::adif) {
    return invalid_argument("only adts, latm and adif are cut into frames by a decoder of packets");
  }
  auto state = std::make_unique<State>(container, config);
  state->cutter.emplace(container);
  return PacketDecoder(std::move(state));
}

PacketDecoder::PacketDecoder(std::unique_ptr<State> state) : state_(std::move(state)) {}
PacketDecoder::PacketDecoder(PacketDecoder&&) noexcept = default;
PacketDecoder& PacketDecoder::operator=(PacketDecoder&&) noexcept = default;
PacketDecoder::~PacketDecoder() = default;

Result<DecodeStep> PacketDecoder::decode(std::span<const uint8_t> packet) {
  const dsp::FlushDenormals flush;
  state_->begin_block();
  state_->used_bytes = packet.size();
  if (state_->cutter) {
    const container::FrameCutter::Cut cut = state_->cutter->next(packet);
    state_->used_bytes = cut.used_bytes;
    if (cut.frame.empty()) return DecodeStep(cut.used_bytes > 0 ? DecodeEvent::skipped_junk : DecodeEvent::need_input);
    packet = cut.frame;
  }
  const Status status = state_->decode_packet(packet);
  if (!status && (state_->settings.strict || state_->values == 0)) return status.error();
  DecodeStep step(status ? DecodeEvent::audio : DecodeEvent::concealed);
  step.block = state_->block();
  if (!status) step.cause = state_->cause = status.error().message;
  return step;
}

PcmBlock PacketDecoder::conceal() { return conceal_before({}); }

PcmBlock PacketDecoder::conceal_before(std::span<const uint8_t> next_packet) {
  const dsp::FlushDenormals flush;
  state_->begin_block();
  state_->conceal_frames(state_->frames_per_packet,
                         next_packet.empty() ? next_packet : state_->first_frame_of(next_packet));
  return state_->block();
}

void PacketDecoder::reset() {
  state_->decoder.reset();
  if (state_->cutter) state_->cutter->lose_step();
}

Status PacketDecoder::set_config(const DecoderConfig& config) {
  SONE_TRY(check_config(config));
  state_->settings = config;
  state_->decoder = ConcealingDecoder(config);
  const bool awaits_configuration = !state_->stream && state_->transport != Container::raw;
  return awaits_configuration ? Status() : state_->decoder.configure(state_->stream);
}

std::optional<Codec> PacketDecoder::codec() const { return state_->codec; }

std::optional<AacConfiguration> PacketDecoder::aac_configuration() const {
  if (!state_->stream) return std::nullopt;
  const aac::AudioSpecificConfig& stream = *state_->stream;
  const aac::Layout layout = *aac::layout_of(stream);  // the decoder has accepted it
  return AacConfiguration{.core = aac::codec_of(stream.object_type, /*sbr=*/false, /*ps=*/false),
                          .announced = stream.codec(),
                          .core_format = {stream.sample_rate_hz, layout.channels, layout.channel_mask},
                          .core_frame_length = stream.frame_length,
                          .sbr_sample_rate_hz = stream.sbr == true ? stream.sbr_sample_rate_hz : 0,
                          .channel_configuration = stream.channel_configuration,
                          .frames_per_packet = state_->frames_per_packet,
                          .doubtful_profile = state_->codec == Codec::aac_ssr && !state_->has_seen_gain_control};
}

std::span<const uint8_t> PacketDecoder::ancillary_data() const { return state_->ancillary_data; }

size_t PacketDecoder::used_bytes() const { return state_->used_bytes; }

}  // namespace sone
