// Floors under each codec's sound, by PEAQ and by the stereo image.
//
// A floor lies about midway between what the encoder scores at its bitrate and at 90% of it. Both sides are tested, so
// an encoder that loses a tenth of its bits fails, and one that gains as much must have its floors raised. To see the
// scores, run `test_quality "[scores]"`.
#include <cmath>
#include <cstdio>

#include "codec/format.h"
#include "psycho/peaq/meter.h"
#include "psycho/stereo_image.h"
#include "tests/quality/ensemble.h"
#include "tests/support/catch.h"
#include "tests/support/streams.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

struct Scores {
  double odg;          ///< PEAQ's objective difference grade.
  double image_error;  ///< See psycho::ImageMeter.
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
    {"mp1", Codec::mp1, 224, {-0.41, 7.67}},
    {"mp2", Codec::mp2, 160, {-0.76, 8.50}},
    {"mp2, live", Codec::mp2, 160, {-0.76, 8.49}, live},
    {"mp3", Codec::mp3, 112, {-1.19, 7.46}},
    {"mp3, fast", Codec::mp3, 112, {-1.59, 10.31}, fast},
    {"mp3, live", Codec::mp3, 112, {-1.16, 7.62}, live},
    {"aac", Codec::aac, 96, {-0.93, 5.75}},
    {"aac, fast", Codec::aac, 96, {-1.57, 9.43}, fast},
    {"aac, live", Codec::aac, 96, {-0.93, 5.68}, live},
    {"aac-main", Codec::aac_main, 96, {-0.80, 5.25}},
    {"aac-ssr", Codec::aac_ssr, 96, {-0.95, 6.69}},
    {"he-aac", Codec::he_aac, 48, {-3.11, 12.18}},
    {"he-aac, live", Codec::he_aac, 48, {-3.08, 12.13}, live},
    {"he-aac-v2", Codec::he_aac_v2, 32, {-3.30, 59.5}},
    {"he-aac-v2, live", Codec::he_aac_v2, 32, {-3.30, 59.5}, live},
};

Scores score(std::span<const float> decoded) {
  peaq::Meter meter(2);
  meter.write(ensemble(), decoded);
  const auto grade = meter.finish();
  if (!grade) FAIL(grade.error().message);
  psycho::ImageMeter image;
  image.write(ensemble(), decoded);
  return {grade->odg, image.error().value_or(NAN)};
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
  if (!is_he_aac(floor.codec)) config.bandwidth_hz = Encoder::create(config)->info().bandwidth_hz;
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
  CAPTURE(floor.name, floor.kbps, full.odg, starved.odg, full.image_error, starved.image_error);
  CHECK(full.odg > floor.least.odg);
  CHECK(starved.odg < floor.least.odg);
  CHECK(full.image_error < floor.least.image_error);
  // The image of parametric stereo hardly depends on the bitrate.
  if (floor.codec != Codec::he_aac_v2) CHECK(starved.image_error > floor.least.image_error);
}

TEST_CASE("the scores on each target, and the floors midway between them", "[.][scores]") {
  for (const Floor& floor : kFloors) {
    for_each_target([&] {
      const Scores full = score_round_trip(config_of(floor));
      const Scores starved = score_round_trip(starved_config_of(floor));
      std::printf("%-16s ODG %.3f to %.3f, image %.2f to %.2f: {%.2f, %.2f}\n", floor.name, full.odg, starved.odg,
                  full.image_error, starved.image_error, (full.odg + starved.odg) / 2,
                  (full.image_error + starved.image_error) / 2);
    });
  }
}

}  // namespace
}  // namespace sone::test
