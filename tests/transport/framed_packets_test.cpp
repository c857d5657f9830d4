// ADTS, LOAS and ADIF through the packet API, in both directions.
#include <algorithm>

#include "codec/container/latm.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"

namespace sone::test {
namespace {

constexpr size_t kSamples = 12000;

struct Framed {
  std::vector<Stream> packets;
  std::vector<bool> join_points;
  Stream stream;
};

Framed take_packets(Encoder& encoder) {
  REQUIRE(encoder.flush());
  Framed framed;
  while (const auto packet = encoder.next_packet()) {
    framed.packets.emplace_back(packet->bytes.begin(), packet->bytes.end());
    framed.join_points.push_back(packet->is_join_point);
    framed.stream.insert(framed.stream.end(), packet->bytes.begin(), packet->bytes.end());
  }
  return framed;
}

Framed encode_framed(EncoderConfig config) {
  config.aac.framed_packets = true;
  Result<Encoder> encoder = Encoder::create(config);
  REQUIRE((encoder && encoder->write(music(kSamples, 44100, 2))));
  return take_packets(*encoder);
}

std::vector<EncoderConfig> all_framings() {
  EncoderConfig blocks = quick_config(Codec::aac, Container::adts);
  blocks.aac.blocks_per_frame = 3;
  blocks.crc = true;
  return {quick_config(Codec::aac, Container::adts), blocks, quick_config(Codec::he_aac, Container::latm),
          quick_config(Codec::aac, Container::adif)};
}

struct Heard {
  std::vector<float> pcm;
  size_t junk_bytes = 0;
};

/// The decoder sees `chunk_bytes` more whenever it asks for input.
Heard decode_frames(Container container, std::span<const uint8_t> stream, size_t chunk_bytes) {
  Result<PacketDecoder> decoder = PacketDecoder::create_for_frames(container);
  Heard heard;
  for (size_t start = 0, end = 0;; start += decoder->used_bytes()) {
    const Result<DecodeStep> step = decoder->decode(stream.subspan(start, end - start));
    if (!step || step->event == DecodeEvent::concealed) FAIL("damage at byte " << start);
    heard.pcm.insert(heard.pcm.end(), step->block.pcm.begin(), step->block.pcm.end());
    if (step->event == DecodeEvent::skipped_junk) heard.junk_bytes += decoder->used_bytes();
    if (step->event != DecodeEvent::need_input) continue;
    if (end == stream.size()) return heard;
    end = std::min(stream.size(), end + chunk_bytes);
  }
}

TEST_CASE("framed packets, back to back, are the stream that a FileEncoder writes") {
  for (const EncoderConfig& config : all_framings())
    CHECK(encode_framed(config).stream == encode_music(config, kSamples));
}

TEST_CASE("framed packets may be live in every framing, and a FileEncoder has none") {
  for (EncoderConfig config : all_framings()) {
    config.live = true;
    CHECK(play(encode_framed(config).stream, {.strict = true}).pcm.size() > 2 * kSamples);
    config.aac.framed_packets = true;
    CHECK_FALSE(encode_all({}, config));
  }
}

TEST_CASE("the cap on a framed packet includes its header") {
  for (EncoderConfig config : all_framings()) {
    if (config.container == Container::adif) continue;
    config.rate_mode = RateMode::quality;
    config.quality = 10;
    config.max_packet_bytes = 200;
    const size_t largest = std::ranges::max(encode_framed(config).packets, {}, &Stream::size).size();
    CHECK((largest <= 200 && largest > 170));
  }
}

TEST_CASE("LATM has its configuration at the period and in the version that are asked for, and at a join point") {
  EncoderConfig config = quick_config(Codec::aac, Container::latm_in_band);
  config.live = true;
  config.aac.latm_config_period = 5;
  config.aac.latm_version_1 = true;
  Result<Encoder> encoder = Encoder::create(config);
  REQUIRE((encoder && encoder->write(music(8 * 1024, 44100, 2)) && encoder->request_join_point()));
  const Framed framed = take_packets(*encoder);
  for (size_t i = 0; i < framed.packets.size(); ++i) {
    const bool has_config = i == 0 || i == 5 || i == 7;
    const int flags = framed.packets[i][0] >> 6;  // useSameStreamMux, audioMuxVersion
    CHECK((has_config ? flags == 1 : flags >= 2));
    CHECK(framed.join_points[i] == has_config);
  }
  CHECK(container::read_stream_mux_config(encoder->stream_mux_config())->audio.sample_rate_hz == 44100);
  config.aac.latm_config_period = -1;
  CHECK_FALSE(Encoder::create(config));
}

TEST_CASE("frames decode to the stream's samples however their bytes are cut") {
  for (const EncoderConfig& config : all_framings()) {
    const Stream stream = encode_music(config, kSamples);
    for (const size_t chunk_bytes : {size_t{7}, size_t{1000}, stream.size()}) {
      const Heard heard = decode_frames(config.container, stream, chunk_bytes);
      CHECK((heard.pcm == play(stream).pcm && heard.junk_bytes == 0));
    }
  }
  CHECK_FALSE(PacketDecoder::create_for_frames(Container::mp4));
}

TEST_CASE("junk between frames is skipped, though it holds a header") {
  for (const Container container : {Container::adts, Container::latm}) {
    const Framed framed = encode_framed(quick_config(Codec::aac, container));
    Stream junk(27, 'x');
    std::copy_n(framed.stream.begin(), 7, junk.begin() + 1);
    Stream stream = framed.stream;
    const ptrdiff_t third_frame = std::ssize(framed.packets[0]) + std::ssize(framed.packets[1]);
    stream.insert(stream.begin() + third_frame, junk.begin(), junk.end());
    const Heard heard = decode_frames(container, stream, stream.size());
    CHECK((heard.junk_bytes == junk.size() && heard.pcm == play(framed.stream).pcm));
  }
}

TEST_CASE("a decoder of packets tells the configuration, and keeps it when its settings change") {
  const Framed framed = encode_framed(quick_config(Codec::he_aac_v2, Container::latm));
  Result<PacketDecoder> decoder = PacketDecoder::create_for_frames(Container::latm);
  CHECK_FALSE(decoder->aac_configuration());
  CHECK(decoder->decode(framed.packets[0])->block.format.channels == 2);
  const AacConfiguration found = decoder->aac_configuration().value();
  CHECK((found.core == Codec::aac && found.announced == Codec::he_aac_v2 && found.channel_configuration == 1));
  CHECK((found.core_format == PcmFormat{22050, 1, 4} && found.sbr_sample_rate_hz == 44100));

  CHECK_FALSE(decoder->set_config({.drc_cut = 2}));
  CHECK(decoder->set_config({.downmix = Downmix::mono}));
  CHECK(decoder->decode(framed.packets[1])->block.format.channels == 1);
}

}  // namespace
}  // namespace sone::test
