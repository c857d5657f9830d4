// Changes to a live stream while it runs.

#include <algorithm>
#include <cmath>
#include <random>

#include "codec/format.h"
#include "tests/live/live_run.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using Catch::Contains;

constexpr size_t kSecond = kLiveRateHz;

/// Constant bitrates that one stream of the codec can move between.
std::vector<int> bitrates_of(Codec codec) {
  if (is_he_aac(codec)) return {20000, 32000, 48000, 64000};
  if (codec == Codec::mp1) return {192000, 256000, 320000, 448000};
  return {96000, 128000, 192000, 320000};
}

TEST_CASE("a new bitrate holds from the next frame on") {
  const Codec codec = GENERATE(from_range(kLiveCodecs));
  EncoderConfig config = live_config(codec);
  if (codec == Codec::mp3 || !is_mpa(codec)) config.max_reservoir_bits = 0;
  LiveRun run(config);
  const std::vector<float> pcm = lively_music(kSecond / 4);
  for (const int bitrate_bps : bitrates_of(codec)) {
    CAPTURE(name(codec), bitrate_bps);
    const size_t first = run.packets.size();
    REQUIRE(run.encoder.set_bitrate(bitrate_bps));
    run.feed(pcm);
    const double mean_bytes = bitrate_bps / 8.0 * run.encoder.info().frame_length / kLiveRateHz;
    const int slot_bytes = codec == Codec::mp1 ? 4 : 1;
    for (size_t i = first; i < run.packets.size(); ++i)
      REQUIRE(static_cast<double>(run.packets[i].bytes.size()) == Approx(mean_bytes).margin(slot_bytes));
  }
  CHECK(!run.decode().empty());
}

TEST_CASE("a new average bitrate or quality takes hold") {
  EncoderConfig config = live_config(GENERATE(Codec::mp2, Codec::mp3, Codec::aac, Codec::he_aac));
  config.rate_mode = GENERATE(RateMode::average, RateMode::quality);
  config.quality = 2;
  CAPTURE(name(config.codec), config.rate_mode);
  const std::vector<float> pcm = lively_music(3 * kSecond);
  LiveRun run(config);
  run.feed(pcm);
  const size_t change = run.packets.size();
  const bool is_average = config.rate_mode == RateMode::average;
  REQUIRE((is_average ? run.encoder.set_bitrate(config.bitrate_bps * 3 / 2) : run.encoder.set_quality(7)));
  run.feed(pcm);
  const double after_bps = run.bitrate_bps(change, run.packets.size());
  CHECK(after_bps > 1.25 * run.bitrate_bps(0, change));
  if (is_average) CHECK(after_bps == Approx(1.5 * config.bitrate_bps).epsilon(0.1));
}

TEST_CASE("no change makes a click") {
  const Codec codec = GENERATE(from_range(kLiveCodecs));
  CAPTURE(name(codec));
  const std::vector<float> tone = sine(3 * kSecond, 440, kLiveRateHz);
  const std::vector<float> pcm = interleave(std::array{tone, tone});
  const std::vector<int> bitrates = bitrates_of(codec);
  LiveRun run(live_config(codec));
  constexpr size_t kPiece = kSecond / 4;
  for (size_t piece = 0; piece < tone.size() / kPiece; ++piece) {
    run.feed(std::span(pcm).subspan(2 * piece * kPiece, 2 * kPiece));
    REQUIRE(run.encoder.set_bitrate(bitrates[3 * piece % bitrates.size()]));
    if (piece % 3 == 0) REQUIRE(run.encoder.request_join_point());
  }
  run.finish();
  const std::vector<float> left = channel_of(run.decode_in_place(), 2, 0);
  float worst = 0;
  for (size_t i = kPiece / 2; i + kPiece / 2 < tone.size(); ++i) worst = std::max(worst, std::abs(left[i] - tone[i]));
  CHECK(worst < (is_he_aac(codec) ? 0.05F : 0.02F));
}

TEST_CASE("a decoder that starts at a join point soon gives what one from the start gives") {
  const Codec codec = GENERATE(Codec::mp2, Codec::mp3, Codec::aac, Codec::aac_main, Codec::he_aac, Codec::he_aac_v2);
  CAPTURE(name(codec));
  EncoderConfig config = live_config(codec);
  config.tools.noise_substitution = false;  // each decoder's noise is its own
  const std::vector<float> pcm = lively_music(kSecond);
  LiveRun run(config);
  run.feed(std::span(pcm).first(pcm.size() / 2));
  REQUIRE(run.encoder.request_join_point());
  run.collect();
  const size_t join = run.packets.size();
  run.feed(std::span(pcm).subspan(pcm.size() / 2));
  REQUIRE(run.packets.at(join).is_join_point);

  const size_t frame_values = 2 * run.encoder.info().frame_length;
  const std::vector<float> all = run.decode();
  const std::vector<float> joined = run.decode(join);
  REQUIRE(joined.size() == all.size() - join * frame_values);
  // The filterbanks take two frames to fill. SBR's noise has another phase from then on.
  const size_t settled = 2 * frame_values;
  CHECK(snr_db(std::span(all).subspan(join * frame_values + settled), std::span(joined).subspan(settled)) >
        (is_he_aac(codec) ? 12 : 60));
}

TEST_CASE("an impossible change is refused with what is legal, and the stream goes on as it was") {
  const Codec codec = GENERATE(from_range(kLiveCodecs));
  CAPTURE(name(codec));
  const std::vector<float> pcm = lively_music(kSecond / 4);
  LiveRun calm(live_config(codec));
  LiveRun pestered(live_config(codec));
  for (int round = 0; round < 2; ++round) {
    calm.feed(pcm);
    pestered.feed(pcm);
    CHECK_THAT(pestered.encoder.set_bitrate(1000).error().message, Contains("kbit/s"));
    CHECK_THAT(pestered.encoder.set_bitrate(2000000).error().message, Contains("kbit/s"));
    CHECK_THAT(pestered.encoder.set_bitrate(-1).error().message, Contains("above 0"));
    CHECK_THAT(pestered.encoder.set_quality(5).error().message, Contains("set its bitrate"));
    CHECK(!pestered.encoder.set_max_reservoir_bits(-1));
  }
  CHECK(pestered.packets == calm.packets);
  pestered.finish();
  CHECK_THAT(pestered.encoder.request_join_point().error().message, Contains("flushed"));
  if (is_low_delay(codec)) return;  // always live
  CHECK_THAT(Encoder::create(quick_config(codec, Container::raw))->set_bitrate(96000).error().message,
             Contains("only a live encoder"));
}

TEST_CASE("FFmpeg follows a random series of changes") {
  const Codec codec = GENERATE(Codec::mp2, Codec::mp3, Codec::aac, Codec::he_aac, Codec::he_aac_v2);
  EncoderConfig config = live_config(codec);
  config.container = is_mpa(codec) ? Container::mpa : Container::adts;
  config.tools.noise_substitution = false;
  CAPTURE(name(codec));
  PipeSink sink;
  auto encoder = FileEncoder::create(config, sink);
  REQUIRE(encoder);
  const std::vector<float> pcm = lively_music(4 * kSecond);
  const std::vector<int> bitrates = bitrates_of(codec);
  std::mt19937 random(static_cast<uint32_t>(codec));
  for (std::span<const float> rest = pcm; !rest.empty();) {
    const size_t size = std::min<size_t>(rest.size(), 2 * (random() % 6000));
    REQUIRE(encoder->write(rest.first(size)));
    rest = rest.subspan(size);
    const auto action = random() % 3;
    if (action == 0) REQUIRE(encoder->set_bitrate(bitrates[random() % bitrates.size()]));
    if (action == 1) REQUIRE(encoder->set_max_reservoir_bits(static_cast<int>(random() % 3 * 2000)));
    if (action == 2) REQUIRE(encoder->request_join_point());
  }
  REQUIRE(encoder->finish());

  const Played ours = play(sink.bytes(), {.strict = true, .gapless = false});
  REQUIRE(!ours.error);
  const std::vector<float> theirs = decode_with_ffmpeg(sink.bytes(), is_mpa(codec) ? "mp3" : "aac");
  REQUIRE(theirs.size() == ours.pcm.size());
  CHECK(snr_db(theirs, ours.pcm) > (is_he_aac(codec) ? 40 : 60));
  CHECK(snr_db(pcm, std::span(theirs).subspan(2 * encoder->info().delay_samples)) > (is_he_aac(codec) ? 4 : 12));
}

}  // namespace
}  // namespace sone::test
