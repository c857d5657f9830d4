// Faults of sound that a mean over much music hides, each on a signal of its kind.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "codec/format.h"
#include "sone/meter.h"
#include "tests/quality/ensemble.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"

namespace sone::test {
namespace {

constexpr int kRateHz = kEnsembleRateHz;

/// At the default quality if `kbps` is 0.
EncoderConfig config_of(Codec codec, int kbps = 0) {
  return {.format = {kRateHz, 2, 0},
          .codec = codec,
          .container = is_mpa(codec) ? Container::mpa : Container::mp4,
          .rate_mode = kbps > 0 ? RateMode::constant : RateMode::quality,
          .bitrate_bps = 1000 * kbps,
          .tools = {},
          .aac = {},
          .mpa = {}};
}

std::vector<float> round_trip(std::span<const float> pcm, const EncoderConfig& config) {
  const auto stream = encode_all(pcm, config);
  if (!stream) FAIL(stream.error().message);
  return play(*stream).pcm;
}

std::vector<float> scaled(std::vector<float> pcm, float gain) {
  for (float& sample : pcm) sample *= gain;
  return pcm;
}

/// In both channels, and faded in and out so that it has no clicks.
std::vector<float> centred(std::vector<float> tone) {
  constexpr float kFadeSamples = 2400;
  for (size_t i = 0; i < tone.size(); ++i)
    tone[i] *= std::min(1.0F, static_cast<float>(std::min(i, tone.size() - i)) / kFadeSamples);
  return interleave(std::array{tone, tone});
}

double grade(std::span<const float> test) { return compare_all(ensemble(), test, {})->scores.odg.value(); }

TEST_CASE("a record that is 20 dB softer, and turned up again, keeps its grade") {
  EncoderConfig config = config_of(GENERATE(Codec::aac, Codec::mp3, Codec::mp2));
  config.live = GENERATE(false, true);
  config.quality = 4;
  const auto grade_at = [&](float gain) {
    return grade(scaled(round_trip(scaled(ensemble(), gain), config), 1 / gain));
  };
  CAPTURE(name(config.codec), config.live);
  CHECK(grade_at(0.1F) > grade_at(1) - 0.2);
}

TEST_CASE("a soft passage after a loud one is not turned up") {
  const std::vector<float> soft = scaled(ensemble(), 0.03F);
  const auto bytes_after = [&](std::vector<float> pcm) {
    const size_t before = encode_all(pcm, config_of(Codec::aac))->size();
    pcm.insert(pcm.end(), soft.begin(), soft.end());
    return static_cast<double>(encode_all(pcm, config_of(Codec::aac))->size() - before);
  };
  CHECK(bytes_after(ensemble()) < 0.8 * bytes_after(soft));
}

TEST_CASE("a pure tone is cheap") {
  constexpr int kSeconds = 3;
  const std::vector<float> tone = sine(kSeconds * kRateHz, GENERATE(440, 1000, 3150), kRateHz);
  CHECK(encode_all(centred(tone), config_of(Codec::aac))->size() * 8 / kSeconds < 25000);
}

TEST_CASE("what SBR makes of a sweep at half of full scale does not clip") {
  std::vector<float> sweep(2 * kRateHz);
  for (size_t i = 0; i < sweep.size(); ++i) {
    const double seconds = static_cast<double>(i) / kRateHz;
    sweep[i] = static_cast<float>(0.5 * std::sin(2 * std::numbers::pi * (4000 + 3500 * seconds) * seconds));
  }
  const std::vector<float> decoded = round_trip(centred(sweep), config_of(Codec::he_aac, GENERATE(32, 48, 64)));
  CHECK(std::ranges::max(decoded) < 1);
  CHECK(energy(decoded) > 0.2 * energy(centred(sweep)));
}

TEST_CASE("parametric stereo keeps a silent side silent, and comes back from it") {
  const int silent = GENERATE(0, 1);
  std::vector<float> pcm = ensemble();
  const size_t half = pcm.size() / 4 * 2;
  for (size_t i = silent; i < half; i += 2) pcm[i] = 0;
  const std::vector<float> decoded = round_trip(pcm, config_of(Codec::he_aac_v2, 32));
  const auto balance_db = [&](std::span<const float> part) {
    return 10 * std::log10(energy(channel_of(part, 2, 1 - silent)) / energy(channel_of(part, 2, silent)));
  };
  constexpr size_t kMargin = kRateHz / 5;
  CHECK(balance_db(std::span(decoded).first(half - kMargin)) > 45);
  CHECK(balance_db(std::span(decoded).subspan(half)) == Approx(balance_db(std::span(pcm).subspan(half))).margin(1));
}

TEST_CASE("the best effort has a better grade than the normal one") {
  EncoderConfig config = config_of(GENERATE(Codec::aac, Codec::mp3), 96);
  config.tools.intensity_stereo = config.codec == Codec::aac;
  const double normal = grade(round_trip(ensemble(), config));
  config.effort = Effort::best;
  CHECK(grade(round_trip(ensemble(), config)) > normal + 0.02);
}

}  // namespace
}  // namespace sone::test
