// Floors under each codec's sound, by PEAQ and by the stereo image.
//
// A floor lies about midway between what the encoder scores at its bitrate and at 90% of it. Both sides are tested, so
// an encoder that loses a tenth of its bits fails, and one that gains as much must have its floors raised. To see the
// scores, run `test_quality "[scores]"`.
#include <cmath>
#include <cstdio>

#include "codec/format.h"
#include "psycho/peaq/meter.h"
#include "tests/quality/ensemble.h"
#include "tests/quality/stereo_image.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

struct Scores {
  double odg;       ///< PEAQ's objective difference grade.
  double image_db;  ///< See image_fidelity_db().
};

struct Floor {
  const char* name;
  Codec codec;
  int kbps;
  Scores least;
  /// Departs from a constant bitrate with the default settings.
  void (*adjust)(EncoderConfig&) = nullptr;
};

void fast(EncoderConfig& config) { config.effort = Effort::fast; }
void live(EncoderConfig& config) { config.live = true; }

const Floor kFloors[] = {
    {"mp1", Codec::mp1, 224, {-0.48, 22.1}},
    {"mp2", Codec::mp2, 160, {-0.78, 22.0}},
    {"mp2, live", Codec::mp2, 160, {-0.78, 22.0}, live},
    {"mp3", Codec::mp3, 112, {-1.14, 24.35}},
    {"mp3, fast", Codec::mp3, 112, {-1.47, 22.4}, fast},
    {"mp3, live", Codec::mp3, 112, {-1.12, 24.25}, live},
    {"aac", Codec::aac, 96, {-0.90, 29.15}},
    {"aac, fast", Codec::aac, 96, {-1.66, 24.05}, fast},
    {"aac, live", Codec::aac, 96, {-0.93, 29.2}, live},
    {"aac-main", Codec::aac_main, 96, {-0.78, 29.75}},
    {"aac-ssr", Codec::aac_ssr, 96, {-0.95, 25.75}},
    {"he-aac", Codec::he_aac, 48, {-3.21, 21.25}},
    {"he-aac, live", Codec::he_aac, 48, {-3.16, 21.6}, live},
    {"he-aac-v2", Codec::he_aac_v2, 32, {-3.52, 12.8}},
    {"he-aac-v2, live", Codec::he_aac_v2, 32, {-3.51, 12.8}, live},
};

Scores score(std::span<const float> decoded) {
  peaq::Meter meter(2);
  meter.write(ensemble(), decoded);
  const auto grade = meter.finish();
  if (!grade) FAIL(grade.error().message);
  return {grade->odg, image_fidelity_db(ensemble(), decoded)};
}

EncoderConfig config_of(const Floor& floor) {
  EncoderConfig config;
  config.format = {kEnsembleRateHz, 2, 0};
  config.codec = floor.codec;
  config.container = is_mpa(floor.codec) ? Container::mpa : Container::mp4;
  config.rate_mode = RateMode::constant;
  config.bitrate_bps = 1000 * floor.kbps;
  if (floor.adjust != nullptr) floor.adjust(config);
  return config;
}

/// The same but for a tenth of the bits. The bandwidth is held, as it would be if a fault wasted them.
EncoderConfig starved_config_of(const Floor& floor) {
  EncoderConfig config = config_of(floor);
  if (!has_sbr(floor.codec)) config.bandwidth_hz = Encoder::create(config)->info().bandwidth_hz;
  config.bitrate_bps = config.bitrate_bps / 10 * 9;
  config.mpa.free_format = true;
  config.mpa.channel_mode = MpaChannelMode::joint_stereo;  // which in free format is not the default
  return config;
}

Scores score_round_trip(const EncoderConfig& config) {
  const auto stream = encode_all(ensemble(), config);
  if (!stream) FAIL(stream.error().message);
  const Played played = play(*stream);
  // Layers I and II cannot tell a decoder their delay.
  const bool is_trimmed = played.pcm.size() == ensemble().size();
  const size_t delay = is_trimmed ? 0 : 2 * Encoder::create(config)->info().delay_samples;
  REQUIRE(played.pcm.size() >= delay + ensemble().size());
  return score(std::span(played.pcm).subspan(delay, ensemble().size()));
}

TEST_CASE("each codec stays above its floors, and would not with a tenth fewer bits") {
  const Floor& floor = kFloors[GENERATE(range(size_t{0}, std::size(kFloors)))];
  const Scores full = score_round_trip(config_of(floor));
  const Scores starved = score_round_trip(starved_config_of(floor));
  CAPTURE(floor.name, floor.kbps, full.odg, starved.odg, full.image_db, starved.image_db);
  CHECK(full.odg > floor.least.odg);
  CHECK(starved.odg < floor.least.odg);
  CHECK(full.image_db > floor.least.image_db);
  CHECK(starved.image_db < floor.least.image_db);
}

TEST_CASE("the scores on each target, and the floors midway between them", "[.][scores]") {
  for (const Floor& floor : kFloors) {
    for_each_target([&] {
      const Scores full = score_round_trip(config_of(floor));
      const Scores starved = score_round_trip(starved_config_of(floor));
      std::printf("%-16s ODG %.3f to %.3f, image %.2f to %.2f dB: {%.2f, %.2f}\n", floor.name, full.odg, starved.odg,
                  full.image_db, starved.image_db, (full.odg + starved.odg) / 2,
                  (full.image_db + starved.image_db) / 2);
    });
  }
}

TEST_CASE("the image's measure sees balance and coherence, and not the level") {
  const std::vector<float> a = noise(kEnsembleRateHz, 1);
  const std::vector<float> b = noise(kEnsembleRateHz, 2);
  const std::vector<float> silence(a.size());
  const auto stereo = [](const std::vector<float>& left, const std::vector<float>& right) {
    return interleave(std::array{left, right});
  };
  const std::vector<float> softer = noise(kEnsembleRateHz, 1, 0.5F);
  CHECK(image_fidelity_db(stereo(a, a), stereo(softer, softer)) > 100);
  CHECK(image_fidelity_db(stereo(a, a), stereo(a, b)) == Approx(0).margin(0.3));
  CHECK(image_fidelity_db(stereo(a, silence), stereo(silence, a)) == Approx(-20 * std::log10(2)));
}

}  // namespace
}  // namespace sone::test
