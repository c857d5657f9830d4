#include "apps/compare/comparison.h"

#include "apps/system/terminal.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

/// Codecs drop or add a frame or two at either end; more than this deserves a warning.
constexpr double kMaxUncomparedSeconds = 0.1;

Error named(const std::string& name, const Error& error) { return {error.code, text("{}: {}", name, error.message)}; }

/// One of the two inputs on its way to the meter.
class Feed {
 public:
  Feed(MeterInput role, NamedInput& input)
      : role_(role), input_(input), converter_(at_meter_rate(input.audio.format())) {}

  bool ended() const { return ended_; }

  Status write_next_block(QualityMeter& meter) {
    const Result<std::span<const float>> pcm = input_.audio.read();
    if (!pcm) return named(input_.name, pcm.error());
    ended_ = pcm->empty();
    const Status written = ended_ ? meter.end(role_) : meter.write(role_, *pcm);
    return written ? Status() : named(input_.name, written.error());
  }

  Result<std::span<const float>> resample(std::span<const float> pcm) {
    return pcm.empty() ? converter_.flush() : converter_.convert({input_.audio.format(), pcm});
  }

 private:
  static PcmFormat at_meter_rate(PcmFormat format) {
    format.sample_rate_hz = kMeterSampleRateHz;
    return format;
  }

  MeterInput role_;
  NamedInput& input_;
  Converter converter_;
  bool ended_ = false;
};

Result<Comparison> measure(NamedInput& reference, NamedInput& test, MeterObserver* observer) {
  Feed reference_feed(MeterInput::reference, reference);
  Feed test_feed(MeterInput::test, test);
  const auto resample = [&](MeterInput input, std::span<const float> pcm) {
    return (input == MeterInput::reference ? reference_feed : test_feed).resample(pcm);
  };
  Result<QualityMeter> meter = QualityMeter::create({reference.audio.format(), resample, observer});
  SONE_TRY(meter);

  while (!reference_feed.ended() || !test_feed.ended()) {
    const bool test_is_behind = !test_feed.ended() && test.audio.samples_read() < reference.audio.samples_read();
    SONE_TRY((test_is_behind || reference_feed.ended() ? test_feed : reference_feed).write_next_block(*meter));
    if (progress_is_due())
      show_progress(text("comparing {}: {}", reference.name, clock_time(reference.audio.seconds_read())));
  }
  clear_progress();
  return meter->finish();
}

void show_warnings(const NamedInput& reference, const NamedInput& test, const Comparison& result) {
  for (const NamedInput* input : {&reference, &test}) {
    for (const std::string& warning : input->audio.warnings()) warn(input->name, warning);
  }
  const double missing_seconds = static_cast<double>(reference.audio.samples_read() - result.compared_samples) /
                                 reference.audio.format().sample_rate_hz;
  if (missing_seconds > kMaxUncomparedSeconds)
    warn(test.name, text("it lacks {:.2f} s of the reference, which are not compared", missing_seconds));
  if (!result.scores.odg) warn(reference.name, "no grade: " + result.scores.why_no_grade);
}

}  // namespace

Result<NamedInput> NamedInput::open(const std::string& path, const InputOptions& options) {
  Result<AudioInput> audio = AudioInput::open(path, options);
  if (!audio) return named(path, audio.error());
  return NamedInput{path, std::move(*audio)};
}

Result<Comparison> compare(NamedInput& reference, NamedInput& test, MeterObserver* observer) {
  const PcmFormat& format = reference.audio.format();
  if (const int channels = test.audio.format().channels; channels != format.channels) {
    return invalid_data(text("the channels differ: {} in {}, {} in {}; --downmix can make them alike",
                             describe_channels(format.channels), reference.name, describe_channels(channels),
                             test.name));
  }
  test.audio.set_sample_rate(format.sample_rate_hz);
  Result<Comparison> result = measure(reference, test, observer);
  if (result) show_warnings(reference, test, *result);
  return result;
}

}  // namespace sone::app
