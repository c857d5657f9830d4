// The promises of the public API, on real streams from the encoders.

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

#include "codec/format.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

constexpr size_t kSecond = 44100;

/// Long enough for several batches on several threads, and for a seek that does not go back to the start.
const Stream& long_stream(Codec codec) {
  static std::map<Codec, Stream> streams;
  Stream& whole = streams[codec];
  if (!whole.empty()) return whole;
  const Stream part = encode_music(quick_config(codec, is_mpa(codec) ? Container::mpa : Container::adts), 2 * kSecond);
  for (int i = 0; i < (is_he_aac(codec) ? 26 : 14); ++i) whole.insert(whole.end(), part.begin(), part.end());
  return whole;
}

Stream damaged(Stream stream, int places) {
  std::mt19937 random(places);
  for (int i = 0; i < places; ++i) std::fill_n(&stream[random() % (stream.size() - 600)], random() % 600, random());
  return stream;
}

TEST_CASE("N samples in give N samples out, unshifted") {
  for (const auto& [codec, container] : {std::pair(Codec::aac, Container::mp4), std::pair(Codec::mp3, Container::mpa),
                                         std::pair(Codec::he_aac, Container::mp4)}) {
    for (const size_t samples : {0, 1, 1024, 1151, 9001}) {
      INFO(name(codec) << ", " << samples << " samples");
      const std::vector<float> tone = sine(samples, 997, 44100);
      const std::vector<float> pcm = interleave(std::array{tone, tone});
      const Played played = play(*encode_all(pcm, quick_config(codec, container)));
      CHECK(played.pcm.size() == pcm.size());
      CHECK(played.info.length_samples == static_cast<int64_t>(samples));
      CHECK(played.damage.first_cause.empty());
      if (samples > 2000) CHECK(snr_db(pcm, played.pcm) > 20);  // a shift by one sample would leave 17 dB
    }
  }
}

TEST_CASE("mono HE-AAC stays mono, however it is signalled") {
  EncoderConfig config = quick_config(Codec::he_aac, Container::mp4);
  config.format = {44100, 1, 0};
  config.aac.sbr_signalling =
      GENERATE(SbrSignalling::backward_compatible, SbrSignalling::hierarchical, SbrSignalling::implicit);
  CHECK(play(encode_music(config, 5000)).pcm.size() == 5000);
}

TEST_CASE("free-format MP3 keeps its length, with a CRC too") {
  EncoderConfig config = quick_config(Codec::mp3, Container::mpa);
  config.bitrate_bps = 177000;
  config.mpa.free_format = true;
  config.crc = GENERATE(false, true);
  for (const size_t samples : {0, 1000, 9001}) {
    const Played played = play(encode_music(config, samples));
    CHECK((played.pcm.size() == 2 * samples && played.damage.first_cause.empty() && !played.error));
  }
}

TEST_CASE("others play our files in time with us, and play what is written to a pipe") {
  for (const auto& [codec, container] : {std::pair(Codec::aac, Container::mp4), std::pair(Codec::mp3, Container::mpa),
                                         std::pair(Codec::he_aac, Container::mp4)}) {
    EncoderConfig config = quick_config(codec, container);
    config.tools.noise_substitution = false;
    const std::vector<float> pcm = music(9001, 44100, 2);
    PipeSink pipe;
    Result<FileEncoder> encoder = FileEncoder::create(config, pipe);
    REQUIRE((encoder && encoder->write(pcm) && encoder->finish()));
    const Stream file = *encode_all(pcm, config);
    const std::string extension = codec == Codec::mp3 ? "mp3" : "m4a";
    CHECK(snr_db(decode_with_ffmpeg(file, extension), play(file).pcm) > 60);
    CHECK(snr_db(play(file).pcm, play(pipe.bytes()).pcm) > 100);
    CHECK(decode_with_ffmpeg(pipe.bytes(), extension).size() >= pcm.size());
    if (codec == Codec::mp3) CHECK(decode_with_mpg123(file).size() == pcm.size());
  }
}

TEST_CASE("every AAC transport carries the same audio, in any layout") {
  for (const PcmFormat& format : {PcmFormat{44100, 2, 0x3}, PcmFormat{48000, 4, 0x33}}) {
    EncoderConfig config = quick_config(Codec::aac, Container::mp4);
    config.format = format;
    config.rate_mode = RateMode::quality;
    DecoderConfig untrimmed;
    untrimmed.gapless = false;
    const Played wanted = play(encode_music(config, 6000), untrimmed);
    REQUIRE(wanted.formats == std::vector{format});
    for (const Container container : {Container::adif, Container::latm, Container::adts}) {
      config.container = container;
      CHECK(play(encode_music(config, 6000)).sounds_like(wanted));
    }
    for (const int blocks : {1, 2, 3, 4}) {
      config.aac.blocks_per_frame = blocks;
      for (const bool crc : {false, true}) {
        config.crc = crc;
        CHECK(play_pushed(encode_music(config, 6000), 1).sounds_like(wanted));
      }
    }
  }
}

TEST_CASE("a wrong CRC is concealed, ignored or fatal, as asked") {
  EncoderConfig config = quick_config(Codec::aac, Container::adts);
  config.crc = true;
  for (const int blocks : {1, 3}) {
    config.aac.blocks_per_frame = blocks;
    Stream stream = encode_music(config, 9000);
    const Played whole = play(stream);
    stream[7 + 2 * (blocks - 1)] ^= 1;
    const Played concealed = play(stream);
    CHECK(concealed.damage.concealed_frames == blocks);
    CHECK(concealed.pcm.size() == whole.pcm.size());
    DecoderConfig options;
    options.strict = true;
    CHECK_THAT(play(stream, options).error.value().message, Catch::Contains("CRC"));
    options.ignore_crc = true;
    CHECK(play(stream, options).sounds_like(whole));
  }
}

TEST_CASE("joined files play through, each trimmed, and a new format is reported") {
  CHECK(play(long_stream(Codec::mp3)).pcm.size() == 14 * 2 * 2 * kSecond);
  for (const Container container : {Container::mpa, Container::adts, Container::latm}) {
    EncoderConfig config = quick_config(container == Container::mpa ? Codec::mp3 : Codec::aac, container);
    Stream stream = encode_music(config, 5000);
    const size_t first_values = play(stream).pcm.size();
    config.format = {32000, 1, 0};
    const Stream second = encode_music(config, 5000);
    stream.insert(stream.end(), second.begin(), second.end());
    const Played played = play(stream);
    CHECK(played.formats == std::vector<PcmFormat>{{44100, 2, 0x3}, {32000, 1, 0x4}});
    CHECK(played.pcm.size() == first_values + play(second).pcm.size());
    CHECK(decode_all(stream).error().code == ErrorCode::unsupported);
  }
}

TEST_CASE("the samples depend neither on threads nor on chunks, even after damage") {
  for (const Codec codec : {Codec::aac, Codec::mp3, Codec::he_aac_v2}) {
    for (const int places : {0, 60}) {
      const Stream stream = damaged(long_stream(codec), places);
      const Played serial = play(stream);
      CHECK((serial.damage.concealed_frames > 0) == (places > 0));
      DecoderConfig config;
      config.threads = 3;
      CHECK(play(stream, config).sounds_like(serial));
      CHECK(play_pushed(stream, 333).sounds_like(serial));
    }
  }
}

TEST_CASE("seeking is exact to the sample") {
  for (const Codec codec : {Codec::aac, Codec::mp3, Codec::he_aac_v2}) {
    const std::vector<float> whole = play(long_stream(codec)).pcm;
    const auto lands_on = [&](FileDecoder& decoder, size_t sample) {
      const auto rest = std::span(whole).subspan(std::min(2 * sample, whole.size()));
      return decoder.seek(static_cast<int64_t>(sample)) &&
             std::ranges::equal(read_rest(decoder, 5000).pcm, rest.first(std::min<size_t>(5000, rest.size())));
    };
    DecoderConfig config;
    config.threads = 2;
    MemorySource file(long_stream(codec));
    Result<FileDecoder> decoder = FileDecoder::open(file, config);
    for (const size_t sample :
         {size_t{1}, whole.size() / 2 - 1, whole.size(), whole.size() / 2 - kSecond + 7, 2 * kSecond, size_t{0}}) {
      CHECK(lands_on(*decoder, sample));
    }
    PipeSource pipe(long_stream(codec));
    decoder = FileDecoder::open(pipe);
    CHECK(lands_on(*decoder, kSecond + 1));
    CHECK(!decoder->seek(0));
  }
}

TEST_CASE("pushed bytes give distinct results") {
  Stream stream = encode_music(quick_config(Codec::mp2, Container::mpa), kSecond);
  std::fill_n(&stream[stream.size() / 2], 1000, 0);
  stream.pop_back();
  Result<StreamDecoder> decoder = StreamDecoder::create();
  CHECK((decoder->read()->event == DecodeEvent::need_input && !decoder->info()));
  REQUIRE(decoder->write(stream));
  std::vector<DecodeEvent> events;
  while (events.empty() || events.back() != DecodeEvent::end) {
    const DecodeEvent event = decoder->read()->event;
    if (event == DecodeEvent::need_input) decoder->flush();
    if (events.empty() || events.back() != event) events.push_back(event);
  }
  using enum DecodeEvent;
  CHECK(events == std::vector{audio, skipped_junk, concealed, audio, need_input, truncated, end});
  CHECK(!decoder->write(stream));
}

TEST_CASE("packets decode by themselves, and a lost one keeps its place") {
  for (const Codec codec : {Codec::aac, Codec::mp3}) {
    const std::vector<float> pcm = music(20000, 44100, 2);
    Result<Encoder> encoder = Encoder::create(quick_config(codec, Container::raw));
    REQUIRE((encoder && encoder->write(pcm) && encoder->flush()));
    Result<PacketDecoder> decoder = PacketDecoder::create(encoder->info().audio_specific_config);
    CHECK((decoder->conceal().pcm.empty() && !decoder->decode({}) && !decoder->codec()));
    std::vector<float> decoded;
    Stream joined;
    for (int i = 0; const std::optional<Packet> packet = encoder->next_packet(); ++i) {
      const PcmBlock block = i == 15 ? decoder->conceal() : decoder->decode(packet->bytes)->block;
      decoded.insert(decoded.end(), block.pcm.begin(), block.pcm.end());
      joined.insert(joined.end(), packet->bytes.begin(), packet->bytes.end());
    }
    const size_t delay = encoder->info().delay_samples;
    CHECK(decoder->codec() == codec);
    CHECK(decoded.size() == pcm.size() + 2 * (delay + encoder->padding_samples()));
    CHECK(snr_db(std::span(pcm).first(20000), std::span(decoded).subspan(2 * delay)) > 8);
    if (codec != Codec::mp3) continue;
    const Stream info_frame = encoder->info_frame();
    joined.insert(joined.begin(), info_frame.begin(), info_frame.end());
    CHECK((joined == *encode_all(pcm, quick_config(codec, Container::mpa))));
  }
}

TEST_CASE("the encoder names a bad sample, and survives it and huge ones") {
  MemorySink sink;
  Result<FileEncoder> encoder = FileEncoder::create(quick_config(Codec::aac, Container::mp4), sink);
  std::vector<float> pcm = noise(8000, 1, 3e38F);
  REQUIRE(encoder->write(pcm));
  CHECK(!encoder->write(std::span(pcm).first(3)));
  pcm[5] = NAN;
  CHECK(encoder->write(pcm).error().message == "sample 4002 of channel 2 is NaN");
  REQUIRE(encoder->finish());
  CHECK(!encoder->write(std::span(pcm).first(2)));
  const Played played = play(sink.bytes());
  CHECK((played.pcm.size() == 8000 && std::isfinite(energy(played.pcm)) && played.damage.first_cause.empty()));
}

TEST_CASE("an impossible setting is explained") {
  const auto complaint = [](auto change) {
    EncoderConfig config = quick_config(Codec::aac, Container::mp4);
    change(config);
    const auto stream = encode_all({}, config);
    return stream ? "" : stream.error().message;
  };
  CHECK_THAT(complaint([](auto& c) { c.format.sample_rate_hz = 44000; }), Catch::Contains("44100"));
  CHECK_THAT(complaint([](auto& c) { c.format.channels = 49; }), Catch::Contains("48"));
  CHECK_THAT(complaint([](auto& c) { c.format.channel_mask = 7; }), Catch::Contains("mask"));
  CHECK_THAT(complaint([](auto& c) { c.codec = Codec::mp3; }), Catch::Contains("use mpa"));
  CHECK_THAT(complaint([](auto& c) { c.container = Container::raw; }), Catch::Contains("adts"));
  CHECK_THAT(complaint([](auto& c) { c.crc = true; }), Catch::Contains("ADTS"));
  CHECK(nearest_sample_rate(Codec::mp3, 88200) == 44100);
  CHECK(nearest_sample_rate(Codec::aac, 192000) == 96000);
  CHECK(nearest_sample_rate(Codec::mp2, 8000) == 16000);
}

TEST_CASE("a failure of the source or the sink is passed on") {
  struct Broken final : ByteSource, ByteSink {
    Result<size_t> read(std::span<uint8_t> /*bytes*/) override { return Error{ErrorCode::io, "unplugged"}; }
    Status write(std::span<const uint8_t> /*bytes*/) override { return Error{ErrorCode::io, "full"}; }
  } broken;
  CHECK(FileDecoder::open(broken).error().message == "unplugged");
  Result<FileEncoder> encoder = FileEncoder::create(quick_config(Codec::aac, Container::adts), broken);
  CHECK(encoder->finish().error().message == "full");
  CHECK(!encoder->finish());
}

}  // namespace
}  // namespace sone::test
