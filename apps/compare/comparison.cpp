#include "apps/compare/comparison.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "apps/system/terminal.h"
#include "apps/system/text.h"
#include "codec/format.h"
#include "codec/status.h"
#include "psycho/peaq/meter.h"

namespace sone::app {
namespace {

/// What identical signals get, since JSON has no infinity.
constexpr double kMaxSnrDb = 200;
/// Codecs drop or add a frame or two at either end; more than this deserves a warning.
constexpr double kMaxUncomparedSeconds = 0.1;

class SignalToNoise {
 public:
  void add(AlignedPair::Block block) {
    double signal = 0, noise = 0;
#pragma omp simd reduction(+ : signal, noise)
    for (size_t i = 0; i < block.reference.size(); ++i) {
      const double x = block.reference[i];
      signal += x * x;
      noise += (x - block.test[i]) * (x - block.test[i]);
    }
    signal_ += signal;
    noise_ += noise;
  }

  std::optional<double> db() const {
    if (signal_ == 0) return std::nullopt;
    return noise_ == 0 ? kMaxSnrDb : std::min(10 * std::log10(signal_ / noise_), kMaxSnrDb);
  }

 private:
  double signal_ = 0;
  double noise_ = 0;
};

/// PEAQ for any sample rate and any number of channels.
class Listener {
 public:
  Listener(const PcmFormat& format, Recorder* recorder)
      : format_(format),
        reference_converter_(at_peaq_rate(format)),
        test_converter_(at_peaq_rate(format)),
        recorder_(recorder) {
    const int meters = format.channels > peaq::kMaxMeterChannels ? format.channels : 1;
    for (int i = 0; i < meters; ++i)
      meters_.emplace_back(format.channels / meters, recorder ? recorder->make_observer() : nullptr);
  }

  Status write(AlignedPair::Block block) {
    return hear(reference_converter_.convert({format_, block.reference}),
                test_converter_.convert({format_, block.test}));
  }

  /// One result for each meter.
  Result<std::vector<Scores>> finish() {
    SONE_TRY(hear(reference_converter_.flush(), test_converter_.flush()));
    std::vector<Scores> all;
    for (peaq::Meter& meter : meters_) {
      const Result<peaq::Grade> grade = meter.finish();
      all.push_back(grade ? Scores{grade->odg, "", meter.nmr_db(), grade->variables}
                          : Scores{{}, grade.error().message, meter.nmr_db(), {}});
    }
    return all;
  }

 private:
  using Converted = Result<std::span<const float>>;

  static PcmFormat at_peaq_rate(PcmFormat format) {
    format.sample_rate_hz = peaq::kSampleRateHz;
    return format;
  }

  /// The converters are alike and get blocks of the same lengths, so they keep in step.
  Status hear(const Converted& reference, const Converted& test) {
    SONE_TRY(reference);
    SONE_TRY(test);
    if (meters_.size() == 1) {
      meters_[0].write(*reference, *test);
    } else {
      for (size_t c = 0; c < meters_.size(); ++c) meters_[c].write(channel(*reference, c), channel(*test, c));
    }
    if (recorder_ != nullptr) recorder_->write(*reference, *test, format_.channels);
    return {};
  }

  std::vector<float> channel(std::span<const float> pcm, size_t index) const {
    std::vector<float> plane(pcm.size() / format_.channels);
    for (size_t i = 0; i < plane.size(); ++i) plane[i] = pcm[i * format_.channels + index];
    return plane;
  }

  PcmFormat format_;
  Converter reference_converter_;
  Converter test_converter_;
  std::vector<peaq::Meter> meters_;
  Recorder* recorder_;
};

std::optional<double> mean_of(const std::vector<Scores>& channels, std::optional<double> Scores::*member) {
  double total = 0;
  int count = 0;
  for (const Scores& scores : channels) {
    total += (scores.*member).value_or(0);
    count += (scores.*member).has_value() ? 1 : 0;
  }
  return count > 0 ? std::optional(total / count) : std::nullopt;
}

/// Codecs keep only the bass of an LFE channel, as loudspeakers do, so PEAQ would misjudge it.
void leave_out_lfe(const PcmFormat& format, std::vector<Scores>& channels) {
  const uint32_t mask = format.channel_mask != 0 ? format.channel_mask : default_channel_mask(format.channels);
  const size_t index = std::popcount(mask & (speaker::kLowFrequency - 1));
  if ((mask & speaker::kLowFrequency) != 0 && index < channels.size())
    channels[index] = {{}, "it is the LFE channel", {}, {}};
}

Scores combine(const std::vector<Scores>& channels) {
  const std::optional<double> odg = mean_of(channels, &Scores::odg);
  return {odg, odg ? "" : channels.front().why_no_grade, mean_of(channels, &Scores::nmr_db), {}};
}

void show_warnings(const NamedInput& reference, const NamedInput& test, const Comparison& result) {
  for (const NamedInput* input : {&reference, &test}) {
    for (const std::string& warning : input->audio.warnings()) warn(input->name, warning);
  }
  const double missing_seconds =
      static_cast<double>(reference.audio.samples_read() - result.compared_samples) / result.format.sample_rate_hz;
  if (missing_seconds > kMaxUncomparedSeconds)
    warn(test.name, text("it lacks {:.2f} s of the reference, which are not compared", missing_seconds));
  if (!result.scores.odg) warn(reference.name, "no grade: " + result.scores.why_no_grade);
}

}  // namespace

Result<Comparison> compare(NamedInput& reference, NamedInput& test, Recorder* recorder) {
  Comparison result;
  result.format = reference.audio.format();
  if (const int channels = test.audio.format().channels; channels != result.format.channels) {
    return invalid_data(text("the channels differ: {} in {}, {} in {}; --downmix can make them alike",
                             describe_channels(result.format.channels), reference.name, describe_channels(channels),
                             test.name));
  }
  test.audio.set_sample_rate(result.format.sample_rate_hz);

  AlignedPair pair(reference, test);
  Listener listener(result.format, recorder);
  SignalToNoise snr;
  while (true) {
    const Result<AlignedPair::Block> block = pair.read();
    SONE_TRY(block);
    if (block->reference.empty()) break;
    SONE_TRY(listener.write(*block));
    snr.add(*block);
    result.compared_samples += std::ssize(block->reference) / result.format.channels;
    if (progress_is_due())
      show_progress(text("comparing {}: {}", reference.name, clock_time(reference.audio.seconds_read())));
  }
  clear_progress();

  const Result<std::vector<Scores>> scores = listener.finish();
  SONE_TRY(scores);
  if (scores->size() > 1) result.channels = *scores;
  leave_out_lfe(result.format, result.channels);
  result.scores = result.channels.empty() ? scores->front() : combine(result.channels);
  result.snr_db = snr.db();
  result.delay_samples = pair.delay_samples();
  result.length_difference = test.audio.samples_read() - reference.audio.samples_read();
  show_warnings(reference, test, result);
  return result;
}

}  // namespace sone::app
