// LATM without LOAS, through the packet API.

#include "codec/container/latm.h"
#include "codec/aac/layout.h"
#include "codec/container/loas.h"
#include "encoder/transport/framing.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using Catch::Contains;

struct Coded {
  std::vector<Stream> packets;
  Stream audio_specific_config;
  Stream stream_mux_config;
};

Coded encode(const EncoderConfig& config, size_t samples = 20000) {
  Result<Encoder> encoder = Encoder::create(config);
  if (!encoder) FAIL(encoder.error().message);
  REQUIRE((encoder->write(music(samples, config.format.sample_rate_hz, config.format.channels)) && encoder->flush()));
  const std::span<const uint8_t> mux_config = encoder->stream_mux_config();
  Coded coded{{}, encoder->info().audio_specific_config, {mux_config.begin(), mux_config.end()}};
  while (const auto packet = encoder->next_packet())
    coded.packets.emplace_back(packet->bytes.begin(), packet->bytes.end());
  return coded;
}

/// At a constant quality, where the container does not change the blocks.
EncoderConfig quality_config(Codec codec, Container container) {
  EncoderConfig config = quick_config(codec, container);
  config.rate_mode = RateMode::quality;
  return config;
}

std::vector<float> decode(Result<PacketDecoder> decoder, const std::vector<Stream>& packets) {
  REQUIRE(decoder);
  std::vector<float> pcm;
  for (const Stream& packet : packets) {
    const Result<DecodeStep> step = decoder->decode(packet);
    REQUIRE((step && step->event == DecodeEvent::audio));
    pcm.insert(pcm.end(), step->block.pcm.begin(), step->block.pcm.end());
  }
  return pcm;
}

TEST_CASE("LATM packets decode to the samples of the bare blocks") {
  for (const auto& [codec, format] :
       {std::pair(Codec::aac, PcmFormat{48000, 4, 0}), {Codec::he_aac_v2, {44100, 2, 0}}}) {
    const auto coded_for = [&, codec = codec, format = format](Container container) {
      EncoderConfig config = quality_config(codec, container);
      config.format = format;
      return encode(config);
    };
    const Coded bare = coded_for(Container::raw), apart = coded_for(Container::latm_out_of_band);
    const std::vector<float> expected = decode(PacketDecoder::create(bare.audio_specific_config), bare.packets);
    CHECK(bare.stream_mux_config.empty());
    CHECK(decode(PacketDecoder::create_for_latm({}), coded_for(Container::latm_in_band).packets) == expected);
    CHECK(decode(PacketDecoder::create_for_latm(apart.stream_mux_config), apart.packets) == expected);
  }
}

TEST_CASE("FFmpeg plays in-band packets once LOAS headers are put before them") {
  const Coded coded = encode(quick_config(Codec::aac, Container::latm_in_band));
  container::ByteWriter loas;
  for (const Stream& packet : coded.packets) {
    loas.append(container::loas_header(packet.size()));
    loas.append(packet);
  }
  CHECK(snr_db(decode(PacketDecoder::create_for_latm({}), coded.packets), decode_with_ffmpeg(loas.bytes(), "latm")) >
        15);
}

TEST_CASE("the StreamMuxConfig is the one of RTP, and those of other senders are read") {
  CHECK(encode(quick_config(Codec::aac, Container::latm_out_of_band), 1).stream_mux_config ==
        Stream{0x40, 0x00, 0x24, 0x20, 0x3F, 0xC0});
  // These end after the AudioSpecificConfig; the second has the tail that says that there is no SBR.
  for (const Stream& bytes : {Stream{0x40, 0x00, 0x24, 0x20}, Stream{0x40, 0x00, 0x24, 0x20, 0xAD, 0xCA, 0x00}}) {
    const auto config = container::read_stream_mux_config(bytes);
    CHECK((config && config->audio.sample_rate_hz == 44100 && config->audio.channel_configuration == 2));
  }
  CHECK_THAT(PacketDecoder::create_for_latm(Stream{0x40, 0x00}).error().message, Contains("cut short"));
  CHECK_THAT(PacketDecoder::create_for_latm(Stream{0x40, 0x10, 0x24, 0x20}).error().message,
             Contains("several programs"));
}

TEST_CASE("the bitrate and the cap on a packet include LATM's framing") {
  for (const Container container : {Container::latm_in_band, Container::latm_out_of_band}) {
    EncoderConfig config = quick_config(Codec::aac, container);
    config.format.sample_rate_hz = 48000;
    config.max_reservoir_bits = 0;
    for (const size_t bytes : {258, 400}) {
      config.bitrate_bps = static_cast<int>(bytes * 8 * 48000 / 1024);
      CHECK(std::ranges::all_of(encode(config).packets, [&](const Stream& packet) { return packet.size() == bytes; }));
    }

    config = quality_config(Codec::aac, container);
    config.quality = 10;
    config.max_packet_bytes = 260;
    size_t largest = 0;
    for (const Stream& packet : encode(config).packets) largest = std::max(largest, packet.size());
    CHECK((largest > 240 && largest <= 260));
    MemorySink sink;
    CHECK_THAT(FileEncoder::create(config, sink).error().message, Contains("do not make a stream"));
  }
}

TEST_CASE("a block of the most bytes fills the cap as far as its length field lets it") {
  aac::AudioSpecificConfig stream;
  stream.sample_rate_hz = 44100;
  aac::describe_channels(4, 0, stream);
  EncoderConfig config = quick_config(Codec::aac, Container::latm_in_band);
  for (config.max_packet_bytes = 30; config.max_packet_bytes < 800; ++config.max_packet_bytes) {
    const auto element_bytes = [&](int block_bytes) {
      BitWriter element;
      element.write_flag(false);
      container::write_stream_mux_config(element, stream, 0);
      container::write_latm_payload(element, Stream(block_bytes));
      return std::ssize(element.bytes());
    };
    const int most = transport::max_block_bytes(config, stream);
    REQUIRE((element_bytes(most) <= config.max_packet_bytes && element_bytes(most + 1) > config.max_packet_bytes));
  }
}

TEST_CASE("the subframes of a packet come as one block, and those that are missing are concealed") {
  const Coded bare = encode(quality_config(Codec::aac, Container::raw), 4000);
  const Stream two_subframes = {0x41, 0x00, 0x24, 0x20, 0x3F, 0xC0};
  std::vector<Stream> packets;
  for (const size_t first : {0, 2}) {
    BitWriter element;
    for (const size_t i : {first, first + 1}) container::write_latm_payload(element, bare.packets[i]);
    packets.emplace_back(element.bytes().begin(), element.bytes().end());
  }
  CHECK(decode(PacketDecoder::create_for_latm(two_subframes), packets) ==
        decode(PacketDecoder::create(bare.audio_specific_config), {bare.packets.begin(), bare.packets.begin() + 4}));

  Result<PacketDecoder> decoder = PacketDecoder::create_for_latm(two_subframes);
  packets[0].pop_back();
  const Result<DecodeStep> step = decoder->decode(packets[0]);
  REQUIRE(step);
  CHECK((step->event == DecodeEvent::concealed && step->block.pcm.size() == 2 * 2048));
  CHECK(decoder->conceal().pcm.size() == 2 * 2048);
}

TEST_CASE("an in-band decoder waits for a configuration, follows a new one, and outlasts a bad one") {
  EncoderConfig mono = quality_config(Codec::aac, Container::latm_in_band);
  mono.format = {32000, 1, 0};
  const Stream first = encode(quality_config(Codec::aac, Container::latm_in_band), 1).packets[0];
  Result<PacketDecoder> decoder = PacketDecoder::create_for_latm({});
  CHECK_THAT(decoder->decode(Stream{0x80, 0x80, 0}).error().message, Contains("before any configuration"));
  CHECK(decoder->conceal().pcm.empty());
  CHECK(decoder->decode(first)->block.format.channels == 2);
  CHECK(decoder->decode(std::span(first).first(3))->event == DecodeEvent::concealed);
  CHECK(decoder->decode(encode(mono, 1).packets[0])->block.format.sample_rate_hz == 32000);
}

}  // namespace
}  // namespace sone::test
