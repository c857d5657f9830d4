// The public quality meter, in C++ and C.
#include "sone/meter.h"

#include <algorithm>
#include <cmath>

#include "psycho/peaq/meter.h"
#include "sone/sone.h"
#include "tests/capi/handles.h"
#include "tests/peaq/impairments.h"
#include "tests/support/catch.h"

namespace sone::test {
namespace {

constexpr int kRate = kMeterSampleRateHz;
constexpr int kDelay = 1105;

/// Music, and a copy with faint noise that comes kDelay samples late.
struct Signals {
  explicit Signals(size_t samples, int channels = 1, int rate = kRate) : config{{rate, channels}} {
    reference = dulled(music(samples, kRate, channels), channels);
    noisy = with_noise(reference, 0.0003F, channels);
    late.resize(size_t{kDelay} * channels);
    late.insert(late.end(), noisy.begin(), noisy.end());
  }

  Comparison compare() const { return value_of(compare_all(reference, late, config)); }

  static Comparison value_of(const Result<Comparison>& result) {
    if (!result) FAIL(result.error().message);
    return *result;
  }

  MeterConfig config;
  std::vector<float> reference, noisy, late;
};

struct Witness final : MeterObserver {
  void on_frame(int64_t frame, int channel, std::span<const float> noise_to_mask) override {
    REQUIRE(noise_to_mask.size() == band_centres_hz().size());
    REQUIRE(frame == frames.at(channel)++);
  }
  void on_samples(std::span<const float> /*reference*/, std::span<const float> test) override {
    heard.insert(heard.end(), test.begin(), test.end());
  }

  std::array<int64_t, 6> frames{};
  std::vector<float> heard;
};

template <typename Outcome>
bool refused(const Outcome& outcome, std::string_view words, ErrorCode code = ErrorCode::invalid_argument) {
  return !outcome && outcome.error().code == code && outcome.error().message.find(words) != std::string::npos;
}

}  // namespace

TEST_CASE("the meter takes out the delay, and gives PEAQ's figures and the SNR") {
  const Signals signals(kRate, 2);
  peaq::Meter aligned(2);
  aligned.write(signals.reference, signals.noisy);
  const Result<peaq::Grade> expected = aligned.finish();
  REQUIRE(expected);

  const Comparison result = signals.compare();
  CHECK(result.scores.odg == expected->odg);
  CHECK(result.scores.nmr_db == aligned.nmr_db());
  CHECK(result.scores.variables.at(peaq::kTotalNmr).name == "TotalNMR");
  CHECK(result.snr_db.value() == Approx(snr_db(signals.reference, signals.noisy)));
  CHECK(result.delay_samples == kDelay);
  CHECK(result.length_difference == kDelay);
  CHECK(result.compared_samples == kRate);
  CHECK(compare_all(signals.late, signals.reference, signals.config)->delay_samples == -kDelay);
}

TEST_CASE("the meter's figures do not depend on how the signals are cut up") {
  Signals signals(size_t{5} * kRate);
  const size_t silence = GENERATE(0, 3 * kRate);
  for (std::vector<float>* signal : {&signals.reference, &signals.late}) signal->insert(signal->begin(), silence, 0);
  const size_t test_piece = GENERATE(37, 1000000);

  Result<QualityMeter> meter = QualityMeter::create(signals.config);
  std::span<const float> reference = signals.reference, test = signals.late;
  const auto write = [&](MeterInput input, std::span<const float>& rest, size_t piece) {
    piece = std::min(piece, rest.size());
    if (!meter->write(input, rest.first(piece))) FAIL();
    rest = rest.subspan(piece);
  };
  while (!reference.empty() || !test.empty()) {
    write(MeterInput::reference, reference, 1001);
    write(MeterInput::test, test, test_piece);
  }
  const Comparison pieces = Signals::value_of(meter->finish()), whole = signals.compare();
  CHECK(pieces.delay_samples == kDelay);
  CHECK(pieces.scores.odg.value() == whole.scores.odg.value());
  CHECK(pieces.snr_db == whole.snr_db);
  CHECK(pieces.compared_samples == whole.compared_samples);
}

TEST_CASE("the meter grades surround channel by channel, and shows its observer each") {
  Signals signals(kRate, 6);
  Witness witness;
  signals.config.observer = &witness;
  const Comparison result = signals.compare();
  REQUIRE(result.channels.size() == 6);
  CHECK(result.channels[3].why_no_grade == "it is the LFE channel");
  double total = 0;
  for (const int c : {0, 1, 2, 4, 5}) total += result.channels[c].odg.value();
  CHECK(result.scores.odg.value() == Approx(total / 5));
  CHECK((witness.heard == signals.noisy));
  CHECK(std::ranges::count(witness.frames, kRate / MeterObserver::kHop) == 6);
}

TEST_CASE("at another rate the meter aligns first, and then calls the resampler") {
  Signals signals(kRate, 1, kRate / 2);
  CHECK(refused(QualityMeter::create(signals.config), "48000 Hz, not 24000"));

  std::array<std::vector<float>, 2> doubled;
  int ends = 0;
  signals.config.resample = [&](MeterInput input, std::span<const float> pcm) {
    ends += pcm.empty() ? 1 : 0;
    std::vector<float>& output = doubled[static_cast<int>(input)];
    output.clear();
    for (const float sample : pcm) output.insert(output.end(), 2, sample);
    return std::span<const float>(output);
  };
  Witness witness;
  signals.config.observer = &witness;
  CHECK(signals.compare().delay_samples == kDelay);
  CHECK((channel_of(witness.heard, 2, 0) == signals.noisy));
  CHECK(ends == 2);

  signals.config.resample = [](MeterInput input, std::span<const float> pcm) {
    return input == MeterInput::test ? pcm : pcm.first(0);
  };
  CHECK(refused(compare_all(signals.reference, signals.late, signals.config), "same number"));
}

TEST_CASE("the meter refuses what it cannot take, and has no grade for nothing") {
  CHECK(refused(QualityMeter::create({{kRate, 0}}), "1 to 48 channels"));
  Result<QualityMeter> meter = QualityMeter::create({});
  CHECK(refused(meter->write(MeterInput::test, std::vector<float>(3)), "each channel"));
  CHECK(
      refused(meter->write(MeterInput::test, std::vector<float>{0, NAN}), "the test are NaN", ErrorCode::invalid_data));
  CHECK(meter->end(MeterInput::test));
  CHECK(refused(meter->write(MeterInput::test, {}), "has ended"));
  CHECK(meter->write(MeterInput::reference, noise(size_t{10} * kRate, 1)));

  const Comparison result = Signals::value_of(meter->finish());
  CHECK_FALSE((result.scores.odg || result.scores.nmr_db || result.snr_db));
  CHECK_FALSE(result.scores.why_no_grade.empty());
  CHECK(result.length_difference == -5 * kRate);
  CHECK(refused(meter->finish(), "has finished"));
}

TEST_CASE("the C meter gives what the C++ one does") {
  const Signals signals(kRate, 2);
  const sone_format format{kRate, 2, 0};
  const auto meter = opened(sone_meter_close, sone_meter_open, format);
  CHECK(sone_meter_write(meter.get(), SONE_METER_REFERENCE, signals.reference.data(), kRate, nullptr) == SONE_OK);
  CHECK(sone_meter_end(meter.get(), SONE_METER_REFERENCE, nullptr) == SONE_OK);
  CHECK(sone_meter_end(meter.get(), 2, nullptr) == SONE_INVALID_ARGUMENT);
  CHECK(sone_meter_write(meter.get(), SONE_METER_TEST, signals.late.data(), kRate + kDelay, nullptr) == SONE_OK);
  sone_comparison result;
  REQUIRE(sone_meter_finish(meter.get(), &result, nullptr) == SONE_OK);
  const Comparison expected = signals.compare();
  CHECK(result.odg == expected.scores.odg.value());
  CHECK(result.nmr_db == expected.scores.nmr_db.value());
  CHECK(result.snr_db == expected.snr_db.value());
  CHECK(result.delay_samples == kDelay);
  CHECK(result.compared_samples == kRate);

  const auto idle = opened(sone_meter_close, sone_meter_open, format);
  REQUIRE(sone_meter_finish(idle.get(), &result, nullptr) == SONE_OK);
  CHECK(std::isnan(result.odg));
  CHECK(*result.why_no_grade != '\0');
  sone_meter* none = nullptr;
  CHECK(sone_meter_open({44100, 2, 0}, &none, nullptr) == SONE_INVALID_ARGUMENT);
}

}  // namespace sone::test
