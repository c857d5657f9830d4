#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "codec/aac/config.h"
#include "codec/aac/syntax.h"
#include "sone/decoder.h"
#include "sone/encoder.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

constexpr int kRateHz = 44100;
constexpr size_t kSecond = kRateHz;

EncoderConfig constant_rate(int kbps, int channels = 2, int sample_rate_hz = kRateHz) {
  EncoderConfig config;
  config.format = {sample_rate_hz, channels};
  config.container = Container::mp4;
  config.rate_mode = RateMode::constant;
  config.bitrate_bps = 1000 * kbps;
  return config;
}

std::vector<uint8_t> encoded(const std::vector<float>& pcm, const EncoderConfig& config) {
  auto stream = encode_all(pcm, config);
  REQUIRE(stream);
  return std::move(*stream);
}

std::vector<float> round_trip(const std::vector<float>& pcm, const EncoderConfig& config) {
  auto audio = decode_all(encoded(pcm, config), {.strict = true});
  REQUIRE(audio);
  REQUIRE(audio->pcm.size() == pcm.size());
  return std::move(audio->pcm);
}

/// What an encoder's packets hold.
struct Census {
  std::vector<int> packet_bits;
  std::vector<aac::WindowSequence> sequences;
  std::set<int> codebooks;
  int mid_side_frames = 0;
  int tns_frames = 0;
  int pulse_frames = 0;
  int kbd_frames = 0;
};

Census census_of(const std::vector<float>& pcm, const EncoderConfig& config) {
  auto encoder = Encoder::create(config);
  REQUIRE((encoder && encoder->write(pcm) && encoder->flush()));
  const aac::StreamParameters parameters =
      aac::read_audio_specific_config(encoder->info().audio_specific_config)->parameters();
  Census census;
  aac::RawDataBlock block;
  while (const auto packet = encoder->next_packet()) {
    BitReader reader(packet->bytes);
    REQUIRE(aac::read_raw_data_block(reader, parameters, block));
    REQUIRE(reader.bits_left() == 0);
    const auto& element = std::get<aac::ChannelElement>(block.elements.front());
    census.packet_bits.push_back(static_cast<int>(reader.position()));
    census.sequences.push_back(element.streams[0].info.window_sequence);
    for (const aac::ChannelStream& stream : element.streams)
      census.codebooks.insert(stream.codebook.begin(), stream.codebook.end());
    census.mid_side_frames += element.ms_mask != aac::MsMask::none ? 1 : 0;
    census.pulse_frames += element.streams[0].pulse.pulses.empty() ? 0 : 1;
    census.kbd_frames += element.streams[0].info.window_shape == aac::WindowShape::kbd ? 1 : 0;
    census.tns_frames += element.streams[0].tns.empty() ? 0 : 1;
  }
  return census;
}

std::vector<float> in_both_channels(const std::vector<float>& mono, float right_gain) {
  std::vector<float> right = mono;
  for (float& sample : right) sample *= right_gain;
  return interleave(std::array{mono, right});
}

}  // namespace

TEST_CASE("AAC round trips keep a floor of quality on every target and at every effort") {
  const std::vector<float> pcm = music(kSecond, kRateHz, 2);
  EncoderConfig config = constant_rate(128);
  config.effort = GENERATE(Effort::fast, Effort::normal, Effort::best);
  for_each_target([&] { CHECK(snr_db(pcm, round_trip(pcm, config)) > 22); });
}

TEST_CASE("AAC's quality rises with the bitrate and with -q") {
  const std::vector<float> pcm = music(kSecond, kRateHz, 2);
  const bool by_quality = GENERATE(false, true);
  double last_snr_db = 0;
  for (const int step : {1, 4, 7, 10}) {
    EncoderConfig config = constant_rate(32 * step);
    config.quality = static_cast<float>(step);
    if (by_quality) config.rate_mode = RateMode::quality;
    const double snr = snr_db(pcm, round_trip(pcm, config));
    CHECK(snr > last_snr_db + 2);
    last_snr_db = snr;
  }
}

TEST_CASE("FFmpeg decodes our AAC as we do") {
  const auto [rate_hz, channels, kbps] =
      GENERATE(table<int, int, int>({{8000, 1, 16}, {44100, 2, 64}, {96000, 2, 256}, {48000, 6, 320}}));
  EncoderConfig config = constant_rate(kbps, channels, rate_hz);
  config.tools.noise_substitution = false;
  const std::vector<uint8_t> stream = encoded(music(30000, rate_hz, channels), config);
  CHECK(snr_db(decode_all(stream)->pcm, decode_with_ffmpeg(stream, "m4a")) > 100);
}

TEST_CASE("a constant bitrate is exact and keeps the buffer model across seams, whatever the signal") {
  const int kbps = GENERATE(8, 64, 250);
  std::vector<float> pcm = clicks(5 * kSecond, kRateHz);
  std::fill_n(&pcm[kSecond], kSecond, 0.0F);
  std::ranges::copy(noise(kSecond, 1, 4), &pcm[3 * kSecond]);
  const Census census = census_of(pcm, constant_rate(kbps, 1));

  const double mean_bits = 1000.0 * kbps * aac::kFrameLength / kRateHz;
  double level = 0, lowest = 0, highest = 0;
  for (const int bits : census.packet_bits) {
    level += mean_bits - bits;
    lowest = std::min(lowest, level);
    highest = std::max(highest, level);
  }
  CHECK(std::abs(level) < 8);
  CHECK(highest - lowest <= aac::kMaxBitsPerChannel - mean_bits + 8);

  const auto ends_short = [](auto s) {
    return s == aac::WindowSequence::long_start || s == aac::WindowSequence::eight_short;
  };
  const auto starts_short = [](auto s) {
    return s == aac::WindowSequence::long_stop || s == aac::WindowSequence::eight_short;
  };
  CHECK(std::ranges::adjacent_find(census.sequences, [&](auto a, auto b) {
          return ends_short(a) != starts_short(b);
        }) == census.sequences.end());
}

TEST_CASE("no packet passes the decoder's buffer or the caller's cap, even at the top quality") {
  EncoderConfig config = constant_rate(0, 1);
  config.rate_mode = RateMode::quality;
  config.quality = 10;
  config.max_packet_bytes = GENERATE(0, 7, 100);
  const int most_bits = config.max_packet_bytes > 0 ? 8 * config.max_packet_bytes : aac::kMaxBitsPerChannel;
  CHECK(std::ranges::max(census_of(clicks(kSecond, kRateHz), config).packet_bits) <= most_bits);
}

TEST_CASE("block switching keeps noise out of the silence before a click") {
  const std::vector<float> pcm = clicks(kSecond, kRateHz);
  const auto pre_echo = [&](bool block_switching) {
    EncoderConfig config = constant_rate(48, 1);
    config.tools.block_switching = block_switching;
    config.tools.temporal_noise_shaping = false;
    const std::vector<float> decoded = round_trip(pcm, config);
    double total = 0;
    for (size_t click = kSecond / 8; click < kSecond; click += kSecond / 4)
      total += energy(std::span(decoded).subspan(click - 900, 600));
    return total;
  };
  CHECK(pre_echo(true) < pre_echo(false) / 100);
}

TEST_CASE("each tool is used where it pays, and never when it is switched off") {
  const bool allowed = GENERATE(true, false);
  EncoderConfig config = constant_rate(48);
  config.tools = {.block_switching = false,
                  .mid_side = allowed,
                  .intensity_stereo = allowed,
                  .noise_substitution = allowed,
                  .temporal_noise_shaping = allowed};
  const std::vector<float> hiss = noise(kSecond, 1, 0.1F);
  CHECK((census_of(in_both_channels(music(kSecond, kRateHz, 1), 1), config).mid_side_frames > 30) == allowed);
  CHECK(census_of(in_both_channels(hiss, 0.3F), config).codebooks.contains(aac::kIntensityInPhase) == allowed);
  CHECK(census_of(noise(2 * kSecond, 2, 0.1F), config).codebooks.contains(aac::kNoiseCodebook) == allowed);
  CHECK((census_of(in_both_channels(clicks(kSecond, kRateHz), 1), config).tns_frames > 0) == allowed);
}

TEST_CASE("the best effort codes lone partials as pulses, and loud tones with Kaiser-Bessel windows") {
  EncoderConfig config = constant_rate(64, 1);
  config.effort = Effort::best;
  config.tools.noise_substitution = false;
  std::vector<float> pcm = noise(kSecond, 4, 0.05F);
  std::ranges::transform(pcm, sine(kSecond, 9000, kRateHz, 0.012F), pcm.begin(), std::plus());
  CHECK(census_of(pcm, config).pulse_frames > 0);
  CHECK(snr_db(round_trip(pcm, config), decode_with_ffmpeg(encoded(pcm, config), "m4a")) > 100);
  CHECK(census_of(sine(kSecond, 1000, kRateHz), config).kbd_frames > 30);
}

TEST_CASE("noise keeps its level at a low bitrate") {
  const std::vector<float> pcm = noise(2 * kSecond, 3, 0.1F);
  CHECK(10 * std::log10(energy(round_trip(pcm, constant_rate(48))) / energy(pcm)) == Approx(0).margin(2));
}

TEST_CASE("the standards' methods keep their bitrate and a floor of quality, and FFmpeg plays them") {
  const auto [channels, kbps, least_snr_db] = GENERATE(table<int, int, double>({{2, 128, 16}, {2, 32, 6}}));
  EncoderConfig config = constant_rate(kbps, channels);
  config.psy_model = GENERATE(PsyModel::tgpp, PsyModel::iso2);
  config.search = GENERATE(Search::tgpp, Search::two_loop);
  CAPTURE(kbps, config.psy_model, config.search);
  const std::vector<float> pcm = music(kSecond, kRateHz, channels);
  CHECK(snr_db(pcm, decode_with_ffmpeg(encoded(pcm, config), "m4a")) > least_snr_db);

  const Census census = census_of(pcm, config);
  const double mean_bits = 1000.0 * kbps * aac::kFrameLength / kRateHz;
  const double total = std::accumulate(census.packet_bits.begin(), census.packet_bits.end(), 0.0);
  CHECK(total == Approx(mean_bits * double(census.packet_bits.size())).margin(channels * aac::kMaxBitsPerChannel));
  CHECK(std::ranges::count(census_of(clicks(kSecond / 2 * channels, kRateHz * channels), config).sequences,
                           aac::WindowSequence::eight_short) >= 2);
}

TEST_CASE("an impossible bitrate is refused with the legal range") {
  const auto encoder = Encoder::create(constant_rate(GENERATE(2, 600)));
  REQUIRE_FALSE(encoder);
  CHECK_THAT(encoder.error().message, Catch::Contains("8 to 529 kbit/s"));
}

}  // namespace sone::test
