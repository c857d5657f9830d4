// The encoder's side of the Main and SSR profiles, coupling and dynamic range control.
#include <cmath>

#include "codec/aac/parameters.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

constexpr int kRateHz = 44100;
using Signal = std::vector<float>;

EncoderConfig config_for(Codec codec, int channels) {
  EncoderConfig config;
  config.format = {kRateHz, channels, 0};
  config.codec = codec;
  config.container = Container::mp4;
  config.tools.noise_substitution = false;  // so that waveforms can be compared
  return config;
}

Stream encode(const Signal& pcm, const EncoderConfig& config) {
  Result<Stream> stream = encode_all(pcm, config);
  if (!stream) FAIL(stream.error().message);
  return *stream;
}

Signal decode(const Stream& stream, DecoderConfig options = {}) {
  options.strict = true;
  Played played = play(stream, options);
  if (played.error) FAIL(played.error->message);
  return played.pcm;
}

Signal chord(size_t samples, double lowest_hz) {
  Signal sum(samples);
  for (int partial = 1; partial <= 24; ++partial) {
    const Signal tone = sine(samples, lowest_hz * partial, kRateHz, 0.03F);
    for (size_t n = 0; n < samples; ++n) sum[n] += tone[n];
  }
  return sum;
}

TEST_CASE("prediction saves bits on steady tones, across seams, and FFmpeg follows it") {
  constexpr size_t kSamples = 5 * kRateHz;
  const Signal pcm = interleave(std::array{chord(kSamples, 311), chord(kSamples, 467)});
  const Stream plain = encode(pcm, config_for(Codec::aac, 2));
  EncoderConfig config = config_for(Codec::aac_main, 2);
  const Stream predicted = encode(pcm, config);
  const Signal decoded = decode(predicted);

  CHECK(predicted.size() < plain.size() * 9 / 10);
  CHECK(snr_db(pcm, decoded) > snr_db(pcm, decode(plain)) - 2);
  CHECK(snr_db(decoded, decode_with_ffmpeg(predicted, "m4a")) > 70);
  config.threads = 2;
  CHECK((encode(pcm, config) == predicted));
}

TEST_CASE("prediction leaves no holes in noise, which it cannot predict") {
  const Signal pcm = noise(2 * kRateHz, 1, 0.1F);
  const auto level_with = [&](Codec codec) {
    EncoderConfig config = config_for(codec, 1);
    config.rate_mode = RateMode::constant;
    config.bitrate_bps = 40000;
    return 10 * std::log10(energy(decode(encode(pcm, config))));
  };
  CHECK(level_with(Codec::aac_main) == Approx(level_with(Codec::aac)).margin(0.05));
}

TEST_CASE("SSR is about as good as LC") {
  const Signal pcm = music(kRateHz, kRateHz, 2);
  const auto snr_with = [&](Codec codec) {
    EncoderConfig config = config_for(codec, 2);
    config.rate_mode = RateMode::constant;
    config.bitrate_bps = 160000;
    const Signal decoded = decode(encode(pcm, config));
    CHECK(decoded.size() == pcm.size());
    return snr_db(pcm, decoded);
  };
  CHECK(snr_with(Codec::aac_ssr) > snr_with(Codec::aac) - 2);
}

TEST_CASE("gain control lowers pre-echo") {
  // Differences leave little in the lowest PQF band, which has no gain control.
  Signal pcm = clicks(2 * kRateHz, kRateHz);
  for (int round = 0; round < 3; ++round) {
    for (size_t n = pcm.size() - 1; n > 0; --n) pcm[n] = (pcm[n] - pcm[n - 1]) / 2;
  }
  const auto pre_echo = [&](bool gain_control) {
    EncoderConfig config = config_for(Codec::aac_ssr, 1);
    config.rate_mode = RateMode::average;
    config.bitrate_bps = 64000;
    config.bandwidth_hz = kRateHz / 2;
    config.tools.block_switching = config.tools.temporal_noise_shaping = false;
    config.tools.gain_control = gain_control;
    const Signal decoded = decode(encode(pcm, config));
    CHECK(snr_db(pcm, decoded) > 12);
    double error = 0;
    for (size_t n = aac::kFrameLength, quiet = 0; n < pcm.size(); ++n) {
      const bool loud = std::abs(pcm[n]) > 0.01F;
      for (size_t k = n - aac::kFrameLength; loud && quiet > aac::kFrameLength && k < n - 64; ++k) {
        error += (decoded[k] - pcm[k]) * (decoded[k] - pcm[k]);
      }
      quiet = loud ? 0 : quiet + 1;
    }
    return error;
  };
  CHECK(pre_echo(true) < pre_echo(false) / 4);
}

TEST_CASE("a voice-over comes out of the centre, or else of both front channels") {
  const int channels = GENERATE(2, 3);
  constexpr size_t kSamples = kRateHz / 2;
  const Signal voice = sine(kSamples, 700, kRateHz, 0.2F);
  std::vector<Signal> planes;
  for (int channel = 0; channel < channels; ++channel)
    planes.push_back(sine(kSamples, 200 + 110 * channel, kRateHz, 0.2F));
  std::vector<Signal> mixed = planes;
  for (int channel = channels == 3 ? 2 : 0; channel < channels; ++channel) {
    for (size_t n = 0; n < kSamples; ++n) mixed[channel][n] += voice[n];
  }
  planes.push_back(voice);

  EncoderConfig config = config_for(Codec::aac, channels);
  config.aac.voice_over = true;
  const Stream stream = encode(interleave(planes), config);
  const Signal decoded = decode(stream);
  CHECK(snr_db(interleave(mixed), decoded) > 20);
  CHECK(snr_db(decoded, decode_with_ffmpeg(stream, "m4a")) > 90);
}

TEST_CASE("written dynamic range control changes nothing until it is asked for") {
  constexpr size_t kPart = 2 * kRateHz;
  Signal pcm = sine(2 * kPart, 1000, kRateHz, 0.7F);
  for (size_t n = kPart; n < pcm.size(); ++n) pcm[n] /= 100;
  EncoderConfig config = config_for(Codec::aac, 1);
  const Signal plain = decode(encode(pcm, config));
  config.aac.dynamic_range_control = true;
  const Stream stream = encode(pcm, config);
  CHECK((decode(stream) == plain));

  const Signal narrowed = decode(stream, {.drc_cut = 1, .drc_boost = 1});
  const auto gain_db = [&](size_t end) {
    const auto before_end = [&](const Signal& signal) { return energy(std::span(signal).subspan(end - 8192, 4096)); };
    return 10 * std::log10(before_end(narrowed) / before_end(plain));
  };
  CHECK(gain_db(kPart) == Approx(-8).margin(0.5));
  CHECK(gain_db(2 * kPart) == Approx(6).margin(0.5));
}

TEST_CASE("codecs without a voice-over or dynamic range control refuse them") {
  EncoderConfig config = config_for(Codec::aac_ssr, 2);
  config.aac.voice_over = true;
  CHECK_THAT(Encoder::create(config).error().message, Catch::Contains("voice-over"));
  config = config_for(Codec::mp3, 2);
  config.container = Container::mpa;
  config.aac.dynamic_range_control = true;
  CHECK_THAT(Encoder::create(config).error().message, Catch::Contains("dynamic range"));
}

}  // namespace
}  // namespace sone::test
