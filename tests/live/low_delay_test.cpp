// AAC-LD and AAC-ELD.
#include <algorithm>
#include <cmath>

#include "tests/live/live_run.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using Catch::Contains;

EncoderConfig low_delay_config(Codec codec, int frame_length = 0, EldSbr sbr = EldSbr::none) {
  EncoderConfig config = live_config(codec);
  config.live = false;
  config.aac.frame_length = frame_length;
  config.aac.eld_sbr = sbr;
  if (sbr != EldSbr::none) config.bitrate_bps = 64000;
  return config;
}

TEST_CASE("an impulse comes back at the format's own delay, in the packet of the frame that completes it") {
  const auto [codec, core_length, sbr, delay] = GENERATE(table<Codec, int, EldSbr, int>({
      {Codec::aac_ld, 512, EldSbr::none, 512},
      {Codec::aac_ld, 480, EldSbr::none, 480},
      {Codec::aac_eld, 512, EldSbr::none, 256},
      {Codec::aac_eld, 480, EldSbr::none, 240},
      {Codec::aac_eld, 480, EldSbr::single_rate, 272},
      {Codec::aac_eld, 512, EldSbr::dual_rate, 640},
      {Codec::aac_eld, 480, EldSbr::dual_rate, 608},
  }));
  CAPTURE(name(codec), core_length, sbr);
  LiveRun run(low_delay_config(codec, core_length, sbr));
  const EncoderInfo info = run.encoder.info();
  CHECK(info.delay_samples == delay);
  CHECK(info.max_wait_samples == info.frame_length - 1 + delay);

  constexpr size_t kFrames = 10, kPlace = 2777;
  std::vector<float> pcm(2 * kFrames * info.frame_length);
  pcm[2 * kPlace] = pcm[2 * kPlace + 1] = 0.8F;
  run.feed(pcm);
  CHECK(run.packets.size() == kFrames);
  const std::vector<float> heard = channel_of(run.decode(), 2, 0);
  CHECK(std::ranges::max_element(heard) - heard.begin() == static_cast<ptrdiff_t>(kPlace + delay));
}

TEST_CASE("FFmpeg decodes the modes that it has as sone does, from an MP4 file of the input's length") {
  const auto [codec, frame_length] =
      GENERATE(table<Codec, int>({{Codec::aac_ld, 512}, {Codec::aac_eld, 512}, {Codec::aac_eld, 480}}));
  EncoderConfig config = low_delay_config(codec, frame_length);
  config.container = Container::mp4;
  config.format.channels = GENERATE(1, 2, 6);
  config.bitrate_bps = 64000 * config.format.channels;
  config.effort = config.format.channels == 1   ? Effort::best
                  : config.format.channels == 2 ? Effort::normal
                                                : Effort::fast;
  config.tools.noise_substitution = false;
  const std::vector<float> pcm =
      config.format.channels == 2 ? lively_music(20000) : music(20000, kLiveRateHz, config.format.channels);
  const Stream stream = *encode_all(pcm, config);
  const Played played = play(stream);
  CHECK((played.info.codec == codec && played.pcm.size() == pcm.size()));
  CHECK(snr_db(pcm, played.pcm) > 8);
  CHECK(snr_db(played.pcm, decode_with_ffmpeg(stream, "m4a")) > 85);
}

/// In the 2 to 6 ms before each click.
double pre_echo(const EncoderConfig& config) {
  const std::vector<float> mono = clicks(kLiveRateHz, kLiveRateHz);
  LiveRun run(config);
  run.feed(interleave(std::vector{mono, mono}));
  run.finish();
  const std::vector<float> heard = channel_of(run.decode_in_place(), 2, 0);
  double total = 0;
  for (size_t n = 300; n < mono.size(); ++n) {
    const bool starts_click = std::abs(mono[n]) > 0.01F && energy(std::span(mono).subspan(n - 300, 300)) < 1e-4;
    if (starts_click) total += energy(std::span(heard).subspan(n - 265, 177));
  }
  return total;
}

TEST_CASE("noise shaping, and AAC-LD's window of low overlap, hold pre-echo down") {
  EncoderConfig config = low_delay_config(GENERATE(Codec::aac_ld, Codec::aac_eld));
  config.bitrate_bps = 64000;
  const double with_tools = pre_echo(config);
  config.tools.temporal_noise_shaping = config.tools.block_switching = false;
  CAPTURE(name(config.codec));
  CHECK(10 * std::log10(pre_echo(config) / with_tools) > 3);
}

TEST_CASE("the reservoir is small unless more is asked for") {
  EncoderConfig config = low_delay_config(Codec::aac_eld);
  config.max_reservoir_bits = GENERATE(std::optional<int>(), std::optional(8000));
  LiveRun run(config);
  run.feed(std::vector<float>(40000));
  CHECK(run.packets.back().reservoir_bits == config.max_reservoir_bits.value_or(3200));
}

TEST_CASE("low-delay SBR follows a change of bitrate, and a decoder can join it afterwards") {
  const std::vector<float> pcm = music(30000, kLiveRateHz, 2);
  LiveRun run(low_delay_config(Codec::aac_eld, 512, EldSbr::dual_rate));
  run.feed(pcm);
  const int bandwidth_hz = run.encoder.info().bandwidth_hz;
  REQUIRE(run.encoder.set_bitrate(28000));
  REQUIRE(run.encoder.info().bandwidth_hz != bandwidth_hz);
  run.feed(pcm);
  const size_t join_point = run.packets.size();
  REQUIRE(run.encoder.request_join_point());
  run.feed(pcm);
  CHECK(run.packets[join_point].is_join_point);
  const std::vector<float> whole = run.decode(), joined = run.decode(join_point);
  CHECK(snr_db(std::span(whole).last(40000), std::span(joined).last(40000)) > 20);
}

TEST_CASE("what the low-delay types cannot do is refused with what they can") {
  const auto refusal = [](auto change) {
    EncoderConfig config = low_delay_config(Codec::aac_ld);
    change(config);
    const Result<Encoder> encoder = Encoder::create(config);
    return encoder ? "" : encoder.error().message;
  };
  CHECK_THAT(refusal([](auto& config) { config.container = Container::adts; }), Contains("use mp4 or latm"));
  CHECK_THAT(refusal([](auto& config) { config.aac.frame_length = 960; }), Contains("512 or 480"));
  CHECK_THAT(refusal([](auto& config) { config.aac.eld_sbr = EldSbr::dual_rate; }), Contains("only aac-eld"));
  CHECK_THAT(refusal([](auto& config) { config.format.channels = 7; }), Contains("5.1"));
  CHECK_THAT(refusal([](auto& config) { config.aac.mpeg2 = true; }), Contains("MPEG-2"));
}

}  // namespace
}  // namespace sone::test
