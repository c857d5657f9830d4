// HE-AAC through the public API, judged on the decoded sound.
#include <cmath>
#include <numeric>

#include "codec/dsp/qmf.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"

namespace sone::test {
namespace {

constexpr int kRateHz = 44100;
constexpr size_t kSecond = kRateHz;

EncoderConfig config_for(Codec codec, int kbps, int channels = 2, int rate_hz = kRateHz) {
  EncoderConfig config = quick_config(codec, Container::mp4);
  config.format = {rate_hz, channels};
  config.bitrate_bps = 1000 * kbps;
  return config;
}

std::vector<float> round_trip(const std::vector<float>& pcm, const EncoderConfig& config) {
  const auto stream = encode_all(pcm, config);
  REQUIRE(stream);
  auto audio = decode_all(*stream, {.strict = true});
  REQUIRE(audio);
  REQUIRE(audio->pcm.size() == pcm.size());
  return std::move(audio->pcm);
}

/// The energy between two frequencies in each QMF slot of a signal at kRateHz.
std::vector<double> course(const std::vector<float>& signal, int low_hz, int high_hz) {
  std::vector<dsp::QmfSlot> slots(signal.size() / dsp::kQmfBands);
  dsp::QmfAnalysis(dsp::kQmfBands).analyse(signal.data(), static_cast<int>(slots.size()), slots.data());
  std::vector<double> energies;
  for (const dsp::QmfSlot& slot : slots) {
    double total = 0;
    for (int k = 2 * dsp::kQmfBands * low_hz / kRateHz; k < 2 * dsp::kQmfBands * high_hz / kRateHz; ++k)
      total += slot.re[k] * slot.re[k] + slot.im[k] * slot.im[k];
    energies.push_back(total);
  }
  return energies;
}

double level_db(const std::vector<float>& signal, int low_hz, int high_hz) {
  const std::vector<double> energies = course(signal, low_hz, high_hz);
  return 10 * std::log10(std::accumulate(energies.begin(), energies.end(), 0.0));
}

std::vector<float> mixed(std::vector<float> a, float gain_a, const std::vector<float>& b, float gain_b) {
  for (size_t i = 0; i < a.size(); ++i) a[i] = gain_a * a[i] + gain_b * b[i];
  return a;
}

std::vector<float> stereo(const std::vector<float>& left, const std::vector<float>& right) {
  return interleave(std::array{left, right});
}

double correlation(const std::vector<float>& pair) {
  const auto left = channel_of(pair, 2, 0), right = channel_of(pair, 2, 1);
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0) / std::sqrt(energy(left) * energy(right));
}

TEST_CASE("HE-AAC keeps the length and the time of its input at every rate") {
  const int rate_hz = GENERATE(16000, 22050, 24000, 32000, 44100, 48000);
  const Codec codec = GENERATE(Codec::he_aac, Codec::he_aac_v2);
  CAPTURE(rate_hz, name(codec));
  const auto mono = music(12345, rate_hz, 1);
  const auto pcm = stereo(mono, mono);
  const auto decoded = round_trip(pcm, config_for(codec, 32, 2, rate_hz));
  const auto error_at = [&](int shift) {
    return -snr_db(std::span(pcm).subspan(2), std::span(decoded).subspan(2 + 2 * shift));
  };
  REQUIRE(error_at(0) < -10);
  REQUIRE(error_at(0) < std::min(error_at(-1), error_at(1)));
}

TEST_CASE("HE-AAC takes no input, one sample, silence and the loudest input") {
  const EncoderConfig config = config_for(GENERATE(Codec::he_aac, Codec::he_aac_v2), 24);
  round_trip({}, config);
  round_trip({0.5F, -0.5F}, config);
  REQUIRE(energy(round_trip(std::vector<float>(20000), config)) < 20000 * std::pow(0.1 / 32768, 2));
  REQUIRE(std::isfinite(energy(round_trip(noise(20000, 1, 64), config))));
}

TEST_CASE("the replicated band has the original's level") {
  const auto left = noise(kSecond, 1, 0.2F);
  const auto right = mixed(left, GENERATE(0.0F, 0.4F), noise(kSecond, 2, 0.2F), 0.1F);
  const auto decoded = round_trip(stereo(left, right), config_for(Codec::he_aac, 40));
  for (const int hz : {8000, 10000, 12000}) {
    CAPTURE(hz);
    REQUIRE(level_db(channel_of(decoded, 2, 0), hz, hz + 2000) == Approx(level_db(left, hz, hz + 2000)).margin(1.5));
    REQUIRE(level_db(channel_of(decoded, 2, 1), hz, hz + 2000) == Approx(level_db(right, hz, hz + 2000)).margin(1.5));
  }
}

TEST_CASE("an attack in the replicated band comes on time, with little before it") {
  const auto pcm = clicks(2 * kSecond, kRateHz);
  const auto wanted = course(pcm, 10000, 14000);
  const auto got = course(round_trip(pcm, config_for(Codec::he_aac, 24, 1)), 10000, 14000);
  const auto sum = [](const std::vector<double>& energies, size_t first, size_t end) {
    return std::accumulate(&energies[first], &energies[end], 0.0);
  };
  const double loud = *std::ranges::max_element(wanted) / 30;
  int attacks = 0;
  for (size_t slot = 20; slot + 20 < wanted.size(); ++slot) {
    if (wanted[slot] < loud) continue;
    REQUIRE(10 * std::log10(sum(got, slot - 1, slot + 8) / sum(wanted, slot - 1, slot + 8)) == Approx(0).margin(3));
    REQUIRE(sum(got, slot - 20, slot - 4) < sum(got, slot - 1, slot + 8) / 300);
    ++attacks;
    slot += 100;
  }
  REQUIRE(attacks >= 6);
}

TEST_CASE("a tone that the patch lacks is added, and tones that it should lack are taken out") {
  const EncoderConfig config = config_for(Codec::he_aac, 24, 1);
  const auto hiss = noise(kSecond, 1, 0.01F);
  const auto steadiness = [](const std::vector<double>& energies) {  // 1 for a tone, 1/2 for noise in one band
    const auto middle = std::span(energies).subspan(100, 500);
    return std::pow(std::accumulate(middle.begin(), middle.end(), 0.0), 2) /
           (500 * std::inner_product(middle.begin(), middle.end(), middle.begin(), 0.0));
  };
  const auto whistle = mixed(hiss, 1, sine(kSecond, 11200, kRateHz), 0.2F);
  const auto decoded = round_trip(whistle, config);
  REQUIRE(level_db(decoded, 10000, 12500) == Approx(level_db(whistle, 10000, 12500)).margin(2));
  REQUIRE(steadiness(course(decoded, 10000, 12500)) > 0.9);

  auto chord = hiss;
  for (int hz = 520; hz < 6000; hz += 689) chord = mixed(chord, 1, sine(kSecond, hz, kRateHz), 0.1F);
  const auto hissing = round_trip(chord, config);
  for (int hz = 10000; hz < 13000; hz += 345) REQUIRE(steadiness(course(hissing, hz, hz + 345)) < 0.7);
}

TEST_CASE("parametric stereo keeps each channel's level and the width") {
  const auto [direct, diffuse] = GENERATE(table<float, float>({{1, 0}, {0.3F, 0}, {-1, 0}, {0, 1}, {0.7F, 0.7F}}));
  CAPTURE(direct, diffuse);
  const auto left = noise(kSecond, 1, 0.2F);
  const auto pcm = stereo(left, mixed(left, direct, noise(kSecond, 2, 0.2F), diffuse));
  const auto decoded = round_trip(pcm, config_for(Codec::he_aac_v2, 32));
  const double margin_db = direct < 0 ? 3 : 2;  // opposite phases pass wholly through the decorrelator, which ducks
  for (int channel = 0; channel < 2; ++channel) {
    for (const auto& [low_hz, high_hz] : {std::pair(0, 2000), std::pair(2000, 14000)}) {
      REQUIRE(level_db(channel_of(decoded, 2, channel), low_hz, high_hz) ==
              Approx(level_db(channel_of(pcm, 2, channel), low_hz, high_hz)).margin(margin_db));
    }
  }
  REQUIRE(correlation(decoded) == Approx(correlation(pcm)).margin(0.2));
}

TEST_CASE("HE-AAC keeps the channels of 5.1 in their places") {
  std::vector<std::vector<float>> planes;
  for (const int hz : {300, 500, 700, 60, 1100, 1300}) planes.push_back(sine(kSecond / 2, hz, kRateHz));
  const auto decoded = round_trip(interleave(planes), config_for(Codec::he_aac, 128, 6));
  for (int channel = 0; channel < 6; ++channel) REQUIRE(snr_db(planes[channel], channel_of(decoded, 6, channel)) > 15);
}

TEST_CASE("HE-AAC's seams are clean, and its bytes the same on any number of threads") {
  EncoderConfig config = config_for(GENERATE(Codec::he_aac, Codec::he_aac_v2), 32);
  const auto mono = mixed(sine(20 * kSecond, 440, kRateHz), 0.5F, clicks(20 * kSecond, kRateHz), 0.02F);
  const auto pcm = stereo(mono, mixed(mono, 0.5F, mono, 0));
  const auto stream = encode_all(pcm, config);
  config.threads = 2;
  REQUIRE(*stream == *encode_all(pcm, config));
  REQUIRE(8.0 * static_cast<double>(stream->size()) / 20 == Approx(32000).epsilon(0.05));
  const auto audio = decode_all(*stream, {.strict = true});
  REQUIRE(audio);
  for (size_t start = 8192; start + 8192 < pcm.size(); start += 2048) {
    CAPTURE(config.codec, start / 2);
    CHECK(snr_db(std::span(pcm).subspan(start, 2048), std::span(audio->pcm).subspan(start)) > 15);
  }
}

TEST_CASE("HE-AAC works at the lowest bitrate and the smallest packets that it accepts") {
  const auto [codec, channels] =
      GENERATE(table<Codec, int>({{Codec::he_aac, 1}, {Codec::he_aac, 2}, {Codec::he_aac, 6}, {Codec::he_aac_v2, 2}}));
  EncoderConfig config = config_for(codec, 1, channels);
  REQUIRE(Encoder::create(config).error().message.find("kbit/s") != std::string::npos);
  if (GENERATE(false, true)) {
    config.rate_mode = RateMode::quality;
    for (config.max_packet_bytes = 1; !Encoder::create(config);) config.max_packet_bytes += channels;
  }
  while (!Encoder::create(config)) config.bitrate_bps += 250 * channels;
  auto encoder = Encoder::create(config);
  REQUIRE((encoder->write(music(kSecond / 2, kRateHz, channels)) && encoder->flush()));
  while (const auto packet = encoder->next_packet())
    REQUIRE(std::ssize(packet->bytes) <= (config.max_packet_bytes > 0 ? config.max_packet_bytes : 768 * channels));
  round_trip(music(kSecond / 2, kRateHz, channels), config);
}

TEST_CASE("HE-AAC stays below a bandwidth that is asked for") {
  EncoderConfig config = config_for(Codec::he_aac, 32, 1);
  config.bandwidth_hz = 3000;
  REQUIRE(Encoder::create(config).error().message.find("at least") != std::string::npos);
  config.bandwidth_hz = GENERATE(8000, 12500);
  REQUIRE(Encoder::create(config)->info().bandwidth_hz == Approx(config.bandwidth_hz - 750).margin(750));
  const auto pcm = noise(kSecond / 2, 1, 0.2F);
  const int above_hz = config.bandwidth_hz + 700;
  REQUIRE(level_db(round_trip(pcm, config), above_hz, kRateHz / 2) < level_db(pcm, above_hz, kRateHz / 2) - 30);
}

TEST_CASE("HE-AAC's bitrate rises with the quality") {
  EncoderConfig config = config_for(GENERATE(Codec::he_aac, Codec::he_aac_v2), 0);
  config.rate_mode = RateMode::quality;
  size_t last_size = 0;
  for (const float quality : {0.0F, 5.0F, 10.0F}) {
    config.quality = quality;
    const size_t size = encode_music(config, kSecond).size();
    REQUIRE(size > last_size);
    last_size = size;
  }
}

}  // namespace
}  // namespace sone::test
