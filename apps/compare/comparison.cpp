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
  Feed(MeterInput role, std::string name, AudioInput& audio)
      : role_(role), name_(std::move(name)), audio_(audio), converter_(at_meter_rate(audio.format())) {}

  const AudioInput& audio() const { return audio_; }
  bool ended() const { return ended_; }

  Status write_next_block(QualityMeter& meter) {
    const Result<std::span<const float>> pcm = audio_.read();
    if (!pcm) return named(name_, pcm.error());
    ended_ = pcm->empty();
    const Status written = ended_ ? meter.end(role_) : meter.write(role_, *pcm);
    return written ? Status() : named(name_, written.error());
  }

  Result<std::span<const float>> resample(std::span<const float> pcm) {
    return pcm.empty() ? converter_.flush() : converter_.convert({audio_.format(), pcm});
  }

 private:
  static PcmFormat at_meter_rate(PcmFormat format) {
    format.sample_rate_hz = kMeterSampleRateHz;
    return format;
  }

  MeterInput role_;
  std::string name_;
  AudioInput& audio_;
  Converter converter_;
  bool ended_ = false;
};

Result<Comparison> measure(Feed reference, Feed test, MeterObserver* observer,
                           const std::function<void()>& on_progress) {
  const auto resample = [&](MeterInput input, std::span<const float> pcm) {
    return (input == MeterInput::reference ? reference : test).resample(pcm);
  };
  Result<QualityMeter> meter = QualityMeter::create({reference.audio().format(), resample, observer});
  SONE_TRY(meter);

  while (!reference.ended() || !test.ended()) {
    const bool test_is_behind = !test.ended() && test.audio().samples_read() < reference.audio().samples_read();
    SONE_TRY((test_is_behind || reference.ended() ? test : reference).write_next_block(*meter));
    on_progress();
  }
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
  const auto show = [&] {
    if (progress_is_due())
      show_progress(text("comparing {}: {}", reference.name, clock_time(reference.audio.seconds_read())));
  };
  Result<Comparison> result = measure({MeterInput::reference, reference.name, reference.audio},
                                      {MeterInput::test, test.name, test.audio}, observer, show);
  clear_progress();
  if (result) show_warnings(reference, test, *result);
  return result;
}

Result<Comparison> compare_quietly(AudioInput& original, AudioInput& coded, const std::function<void()>& on_progress) {
  coded.set_sample_rate(original.format().sample_rate_hz);
  if (coded.format().channels != original.format().channels) return invalid_data("it decodes to other channels");
  return measure({MeterInput::reference, "the input", original}, {MeterInput::test, "the coded stream", coded}, nullptr,
                 on_progress);
}

}  // namespace sone::app
