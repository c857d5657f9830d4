#include <algorithm>
#include <cmath>

#include "codec/dsp/interleave.h"
#include "codec/status.h"
#include "psycho/meter/aligner.h"
#include "psycho/meter/listener.h"
#include "sone/meter.h"

namespace sone {
namespace {

/// What identical signals get, since JSON has no infinity.
constexpr double kMaxSnrDb = 200;

class SignalToNoise {
 public:
  void add(psycho::AlignedBlock block) {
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

Status check(const MeterConfig& config) {
  const PcmFormat& format = config.format;
  if (format.channels < 1 || format.channels > kMaxChannels) {
    return invalid_argument("the meter takes 1 to " + std::to_string(kMaxChannels) + " channels, not " +
                            std::to_string(format.channels));
  }
  if (format.sample_rate_hz != kMeterSampleRateHz && (format.sample_rate_hz <= 0 || !config.resample)) {
    return invalid_argument("the meter listens at " + std::to_string(kMeterSampleRateHz) + " Hz, not " +
                            std::to_string(format.sample_rate_hz) + "; resample both signals");
  }
  return {};
}

std::string name_of(MeterInput input) { return input == MeterInput::reference ? "the reference" : "the test"; }

}  // namespace

struct QualityMeter::State {
  explicit State(const MeterConfig& config) : channels(config.format.channels), aligner(channels), listener(config) {}

  Status measure_waiting_blocks() {
    while (usable) {
      const std::optional<psycho::AlignedBlock> block = aligner.next_block();
      if (!block) break;
      usable = listener.write(*block);
      snr.add(*block);
      compared_samples += std::ssize(block->reference) / channels;
    }
    return usable;
  }

  int64_t length_samples(MeterInput input) { return aligner.queue(input).appended_values() / channels; }

  int channels;
  psycho::Aligner aligner;
  psycho::Listener listener;
  SignalToNoise snr;
  int64_t compared_samples = 0;
  Status usable;  ///< An error for good once the resampler has failed or the meter has finished.
};

std::span<const float> MeterObserver::band_centres_hz() {
  return std::span(peaq::tables().centre_hz).first(peaq::kBands);
}

QualityMeter::QualityMeter(std::unique_ptr<State> state) : state_(std::move(state)) {}
QualityMeter::QualityMeter(QualityMeter&&) noexcept = default;
QualityMeter& QualityMeter::operator=(QualityMeter&&) noexcept = default;
QualityMeter::~QualityMeter() = default;

Result<QualityMeter> QualityMeter::create(const MeterConfig& config) {
  SONE_TRY(check(config));
  return QualityMeter(std::make_unique<State>(config));
}

Status QualityMeter::write(MeterInput input, std::span<const float> pcm) {
  SONE_TRY(state_->usable);
  psycho::Aligner::Queue& queue = state_->aligner.queue(input);
  if (queue.ended()) return invalid_argument(name_of(input) + " has ended");
  if (pcm.size() % state_->channels != 0)
    return invalid_argument(name_of(input) + " must have as many values for each channel");
  if (!dsp::all_finite(pcm)) return invalid_data("some samples of " + name_of(input) + " are NaN or infinite");
  queue.append(pcm);
  return state_->measure_waiting_blocks();
}

Status QualityMeter::end(MeterInput input) {
  state_->aligner.queue(input).end();
  return state_->measure_waiting_blocks();
}

Result<Comparison> QualityMeter::finish() {
  SONE_TRY(end(MeterInput::reference));
  SONE_TRY(end(MeterInput::test));
  state_->usable = invalid_argument("the meter has finished");
  Comparison comparison;
  SONE_TRY(state_->listener.finish(comparison));
  comparison.snr_db = state_->snr.db();
  comparison.compared_samples = state_->compared_samples;
  comparison.delay_samples = state_->aligner.delay_samples();
  comparison.length_difference =
      state_->length_samples(MeterInput::test) - state_->length_samples(MeterInput::reference);
  return comparison;
}

Result<Comparison> compare_all(std::span<const float> reference, std::span<const float> test,
                               const MeterConfig& config) {
  Result<QualityMeter> meter = QualityMeter::create(config);
  SONE_TRY(meter);
  // The signals go in by turns, so that the meter does not copy either as a whole.
  constexpr size_t kTurnSamples = 1 << 14;
  const auto write_turn = [&](MeterInput input, std::span<const float>& rest) {
    if (rest.empty()) return meter->end(input);
    const std::span<const float> turn = rest.first(std::min(rest.size(), kTurnSamples * config.format.channels));
    rest = rest.subspan(turn.size());
    return meter->write(input, turn);
  };
  while (!reference.empty() || !test.empty()) {
    SONE_TRY(write_turn(MeterInput::reference, reference));
    SONE_TRY(write_turn(MeterInput::test, test));
  }
  return meter->finish();
}

}  // namespace sone
