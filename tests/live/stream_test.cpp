// A live stream that is left alone: how late it is, how it sounds, and what it refuses.

#include <algorithm>

#include "codec/format.h"
#include "tests/live/live_run.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

constexpr size_t kSecond = kLiveRateHz;

TEST_CASE("the longest wait is the one that is stated") {
  const auto [codec, wait_samples] = GENERATE(table<Codec, int>({{Codec::mp1, 1968},
                                                                 {Codec::mp2, 1968},
                                                                 {Codec::mp3, 4512},
                                                                 {Codec::aac, 3071},
                                                                 {Codec::aac_main, 3071},
                                                                 {Codec::aac_ssr, 3198},
                                                                 {Codec::he_aac, 6722},
                                                                 {Codec::he_aac_v2, 9154}}));
  CAPTURE(name(codec));
  LiveRun run(live_config(codec));
  const EncoderInfo& info = run.encoder.info();
  const std::vector<float> pcm = lively_music(kSecond / 2);
  int64_t longest = 0;
  for (size_t i = 0; i < pcm.size(); i += 2) {
    run.feed(std::span(pcm).subspan(i, 2));
    const int64_t playable = std::ssize(run.packets) * info.frame_length - info.delay_samples;
    longest = std::max(longest, run.encoder.input_samples() - playable);
  }
  CHECK(info.max_wait_samples == wait_samples);
  CHECK(longest == wait_samples);
}

TEST_CASE("live packets do not depend on how the input is cut, and cover all of it") {
  const Codec codec = GENERATE(from_range(kLiveCodecs));
  const size_t samples = GENERATE(size_t{0}, size_t{1}, kSecond / 2);
  CAPTURE(name(codec), samples);
  const std::vector<float> pcm = lively_music(samples);
  LiveRun whole(live_config(codec));
  whole.feed(pcm);
  whole.finish();

  LiveRun pieces(live_config(codec));
  for (size_t start = 0, size = 2; start < pcm.size(); start += size, size = 2 * (3 * size % 2003))
    pieces.feed(std::span(pcm).subspan(start, std::min(size, pcm.size() - start)));
  pieces.finish();
  CHECK(pieces.packets == whole.packets);
  CHECK(whole.decode_in_place().size() == pcm.size() + 2 * whole.encoder.padding_samples());
}

TEST_CASE("in every rate mode and layout, a live stream is about as faithful as a file") {
  EncoderConfig config = live_config(GENERATE(from_range(kLiveCodecs)));
  config.rate_mode = GENERATE(RateMode::constant, RateMode::average, RateMode::quality);
  const int channels = config.format.channels = GENERATE(1, 2, 6);
  if (channels != 2 && config.codec == Codec::he_aac_v2) return;
  if (channels > 2 && is_mpa(config.codec)) return;
  config.bitrate_bps = config.bitrate_bps / 2 * channels;
  CAPTURE(name(config.codec), config.rate_mode, channels);

  const std::vector<float> pcm = music(kSecond, kLiveRateHz, channels);
  const auto front_left_snr_db = [&](bool live) {
    config.live = live;
    LiveRun run(config);
    run.feed(pcm);
    run.finish();
    // A live stream takes its first frames, here an attack, for typical, and is mean with them.
    constexpr size_t kFirstSamples = 2000;
    const std::vector<float> original = channel_of(pcm, channels, 0);
    const std::vector<float> decoded = channel_of(run.decode_in_place(), channels, 0);
    return snr_db(std::span(original).subspan(kFirstSamples), std::span(decoded).subspan(kFirstSamples));
  };
  CHECK(front_left_snr_db(true) == Approx(front_left_snr_db(false)).margin(2));
}

TEST_CASE("a live stream keeps its bitrate and the buffer model through silence and noise") {
  EncoderConfig config = live_config(GENERATE(Codec::aac, Codec::he_aac));
  config.rate_mode = GENERATE(RateMode::constant, RateMode::average);
  CAPTURE(name(config.codec), config.rate_mode);
  LiveRun run(config);
  for (uint32_t round = 0; round < 6; ++round) {
    run.feed(noise(2 * kSecond, round, 0.5F));
    run.feed(std::vector<float>(kSecond / 2));
    run.feed(lively_music(kSecond));
  }
  const bool is_constant = config.rate_mode == RateMode::constant;
  CHECK(run.bitrate_bps(0, run.packets.size()) == Approx(config.bitrate_bps).epsilon(is_constant ? 0.02 : 0.06));
  if (!is_constant) return;

  // ISO/IEC 13818-7, 8.2.2: the decoder's buffer has 6144 bits a channel, and fills at the bitrate.
  const double bits_per_frame = double{1} * config.bitrate_bps * run.encoder.info().frame_length / kLiveRateHz;
  double level = run.packets.front().reservoir_bits.value();
  for (const LiveRun::KeptPacket& packet : std::span(run.packets).subspan(1)) {
    level += bits_per_frame - 8 * static_cast<double>(packet.bytes.size());
    REQUIRE(packet.reservoir_bits.value() == Approx(level).margin(8));
    REQUIRE(*packet.reservoir_bits >= 0);
    REQUIRE(*packet.reservoir_bits + bits_per_frame <= 2 * 6144);
  }
}

TEST_CASE("what cannot be live is refused with what can") {
  const auto refusal = [](void (*adjust)(EncoderConfig&)) {
    EncoderConfig config = live_config(Codec::aac);
    adjust(config);
    return Encoder::create(config).error().message;
  };
  CHECK_THAT(refusal([](EncoderConfig& config) { config.search = Search::two_loop; }), Catch::Contains("trellis"));
  CHECK_THAT(refusal([](EncoderConfig& config) { config.container = Container::adif; }), Catch::Contains("adts"));
  CHECK_THAT(refusal([](EncoderConfig& config) {
               config.container = Container::adts;
               config.aac.blocks_per_frame = 2;
             }),
             Catch::Contains("1 block"));
}

}  // namespace
}  // namespace sone::test
