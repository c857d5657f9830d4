// What a caller who handles packets can have besides the audio: ancillary data, and concealment that looks ahead.
#include <algorithm>
#include <cmath>

#include "codec/format.h"
#include "tests/live/live_run.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using Catch::Contains;

TEST_CASE("ancillary data comes back with its frame, at the same bitrate, and does not disturb the audio") {
  EncoderConfig config = live_config(GENERATE(from_range(kLiveCodecs)));
  config.rate_mode = GENERATE(RateMode::constant, RateMode::quality);
  CAPTURE(name(config.codec), config.rate_mode);
  const std::vector<float> pcm = music(60000, kLiveRateHz, 2);
  LiveRun run(config);
  const size_t frame_values = 2 * size_t(run.encoder.info().frame_length);
  const auto note_of = [](size_t frame) { return Stream{0xC3, static_cast<uint8_t>(frame + 1), 0x5A}; };
  run.feed(std::span(pcm).first(4 * frame_values));
  size_t notes = 0;
  for (; notes < 20; ++notes) {
    REQUIRE(run.encoder.add_ancillary_data(note_of(notes)));
    run.feed(std::span(pcm).subspan((4 + notes) * frame_values, frame_values));
  }
  run.feed(std::span(pcm).subspan((4 + notes) * frame_values));
  run.finish();

  PacketDecoder decoder = std::move(*PacketDecoder::create(run.encoder.info().audio_specific_config));
  size_t found = 0;
  for (const LiveRun::KeptPacket& packet : run.packets) {
    REQUIRE(decoder.decode(packet.bytes));
    Stream data(decoder.ancillary_data().begin(), decoder.ancillary_data().end());
    while (is_mpa(config.codec) && !data.empty() && data.back() == 0) data.pop_back();
    if (!data.empty()) CHECK(data == note_of(found++));
  }
  CHECK(found == notes);
  CHECK(snr_db(pcm, run.decode_in_place()) > 5);
  if (config.rate_mode == RateMode::constant) CHECK(run.bitrate_bps(0, run.packets.size()) < 1.1 * config.bitrate_bps);
  if (!is_mpa(config.codec)) return;
  Stream stream;
  for (const LiveRun::KeptPacket& packet : run.packets)
    stream.insert(stream.end(), packet.bytes.begin(), packet.bytes.end());
  CHECK(snr_db(run.decode(), decode_with_ffmpeg(stream, "mp3")) > 60);
}

TEST_CASE("ancillary data that has no room is refused, and the stream goes on") {
  LiveRun run(live_config(Codec::aac_eld));
  CHECK_THAT(run.encoder.add_ancillary_data(Stream(200)).error().message, Contains("room for 59 bytes"));
  REQUIRE(run.encoder.add_ancillary_data(Stream(59)));
  CHECK(!run.encoder.add_ancillary_data(Stream(1)));
  CHECK(!run.encoder.set_bitrate(32000));
  run.feed(lively_music(2000));
  CHECK(run.encoder.set_bitrate(32000));
  CHECK(!Encoder::create(quick_config(Codec::aac, Container::raw))->add_ancillary_data(Stream(1)));
}

TEST_CASE("concealment that knows the next packet follows a rising level, where the usual kind fades") {
  EncoderConfig config = live_config(GENERATE(Codec::aac, Codec::aac_ld, Codec::aac_eld));
  config.container = config.codec == Codec::aac_ld ? Container::latm_in_band : Container::raw;
  LiveRun run(config);
  const size_t frame_values = 2 * size_t(run.encoder.info().frame_length);
  std::vector<float> pcm = noise(16 * frame_values, 1, 0.001F);
  for (size_t i = 0; i < pcm.size(); ++i)
    pcm[i] *= std::exp2(static_cast<float>(i) / static_cast<float>(2 * frame_values));
  run.feed(pcm);

  constexpr size_t kLost = 9;
  enum Way { whole, fading, interpolating };
  const auto level_db = [&](Way way) {
    PacketDecoder decoder =
        std::move(config.container == Container::raw ? *PacketDecoder::create(run.encoder.info().audio_specific_config)
                                                     : *PacketDecoder::create_for_latm({}));
    for (size_t i = 0; i < kLost; ++i) REQUIRE(decoder.decode(run.packets[i].bytes));
    const Stream& next = run.packets[kLost + 1].bytes;
    double total = energy(way == whole    ? decoder.decode(run.packets[kLost].bytes)->block.pcm
                          : way == fading ? decoder.conceal().pcm
                                          : decoder.conceal_before(next).pcm);
    total += energy(decoder.decode(next)->block.pcm);
    return 10 * std::log10(total);
  };
  CAPTURE(name(config.codec));
  CHECK(level_db(interpolating) == Approx(level_db(whole)).margin(0.7));
  CHECK(level_db(fading) < level_db(whole) - 1.2);
}

}  // namespace
}  // namespace sone::test
