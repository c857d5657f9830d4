// The less usual options of AAC-LC and HE-AAC.
#include <cmath>

#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using Catch::Contains;

TEST_CASE("frames of 960 samples sound like those of 1024, across seams and on any number of threads") {
  EncoderConfig config = quick_config(GENERATE(Codec::aac, Codec::he_aac), Container::mp4);
  config.format = {16000, 1, 0};
  config.bitrate_bps = 24000;
  config.effort = Effort::normal;
  config.tools.noise_substitution = false;
  const std::vector<float> pcm = music(420000, 16000, 1);
  const double usual_db = snr_db(pcm, play(*encode_all(pcm, config)).pcm);
  config.aac.frame_length = 960;
  const Stream stream = *encode_all(pcm, config);
  const Played played = play(stream, {.strict = true});
  CHECK(played.pcm.size() == pcm.size());
  CHECK(snr_db(pcm, played.pcm) > usual_db - 1);
  if (config.codec == Codec::aac) CHECK(snr_db(played.pcm, decode_with_ffmpeg(stream, "m4a")) > 85);
  config.threads = 2;
  CHECK(*encode_all(pcm, config) == stream);
  config.container = Container::adts;
  CHECK_THAT(encode_all(pcm, config).error().message, Contains("adts cannot carry frames of 960"));
}

TEST_CASE("the SBR CRC finds damage that the syntax lets through") {
  EncoderConfig config = quick_config(GENERATE(Codec::he_aac, Codec::aac_eld), Container::raw);
  if (config.codec == Codec::aac_eld) config.aac.eld_sbr = EldSbr::dual_rate;
  config.rate_mode = RateMode::quality;
  config.aac.sbr_crc = true;
  Encoder encoder = std::move(*Encoder::create(config));
  REQUIRE((encoder.write(music(20000, 44100, 2)) && encoder.flush()));
  PacketDecoder intact = std::move(*PacketDecoder::create(encoder.info().audio_specific_config, {.strict = true}));
  PacketDecoder damaged = std::move(*PacketDecoder::create(encoder.info().audio_specific_config));
  int found = 0;
  while (const std::optional<Packet> packet = encoder.next_packet()) {
    REQUIRE(intact.decode(packet->bytes));
    Stream bytes(packet->bytes.begin(), packet->bytes.end());
    bytes[bytes.size() - 3] ^= 1;
    const Result<DecodeStep> step = damaged.decode(bytes);
    REQUIRE(step);
    CHECK(step->event == DecodeEvent::concealed);
    found += step->cause.find("CRC") != std::string::npos ? 1 : 0;
  }
  CHECK(found > 0);
}

TEST_CASE("dynamic range control goes with SBR, and with a low delay") {
  EncoderConfig config =
      quick_config(GENERATE(Codec::he_aac, Codec::he_aac_v2, Codec::aac_ld, Codec::aac_eld), Container::mp4);
  if (config.codec == Codec::aac_eld) config.aac.eld_sbr = EldSbr::dual_rate;
  config.aac.dynamic_range_control = true;
  config.live = GENERATE(false, true);
  const std::vector<float> loud = sine(40000, 440, 44100, 0.9F);
  const Stream stream = *encode_all(interleave(std::vector{loud, loud}), config);
  const double plain = energy(play(stream, {.strict = true}).pcm);
  CAPTURE(name(config.codec), config.live);
  CHECK(10 * std::log10(plain / (2 * energy(loud))) == Approx(0).margin(0.5));
  CHECK(10 * std::log10(plain / energy(play(stream, {.drc_cut = 1}).pcm)) == Approx(9).margin(1));
}

TEST_CASE("the matrix mixdown index sets the level of the surround channels in a downmix") {
  EncoderConfig config = quick_config(Codec::aac, GENERATE(Container::mp4, Container::adts));
  config.format.channels = 6;
  std::vector<std::vector<float>> planes(6, std::vector<float>(20000));
  planes[0] = sine(20000, 500, 44100, 0.3F);
  planes[5] = sine(20000, 800, 44100, 0.3F);
  const auto surround_db = [&](int index) {
    config.aac.matrix_mixdown = index;
    const std::vector<float> mix = play(*encode_all(interleave(planes), config), {.downmix = Downmix::stereo}).pcm;
    return 10 * std::log10((energy(channel_of(mix, 2, 1)) + 1e-9) / energy(channel_of(mix, 2, 0)));
  };
  for (const int index : {0, 1, 2}) CHECK(surround_db(index) == Approx(-3.0 * (index + 1)).margin(0.3));
  CHECK(surround_db(3) < -60);
  config.format.channels = 2;
  CHECK_THAT(Encoder::create(config).error().message, Contains("only for 5.0 and 5.1"));
}

}  // namespace
}  // namespace sone::test
