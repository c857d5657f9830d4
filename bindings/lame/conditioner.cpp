#include "bindings/lame/conditioner.h"

#include <soxr.h>

#include <cmath>
#include <string>

namespace sone::lame {
namespace {

/// Beyond this ratio, one sample of the input would take the resampler much time or memory.
constexpr double kMostRateRatio = 256;
/// The resampler works in blocks, and what it holds back must fit a caller's last buffer. Larger blocks are faster.
constexpr unsigned kLog2BlockSize = 8;
/// The blocks grow with the filter, and at a higher rate each of their samples becomes several. So where the rate is
/// doubled or more, the filter is a short one, which is flat to this share of the input's band.
constexpr double kPassbandWhenRaising = 0.75;

Error resampling_error(const std::string& cause) { return {ErrorCode::unsupported, "cannot resample: " + cause}; }

}  // namespace

Conditioner::Conditioner(const Settings& settings)
    : channels_(settings.output_channels()), resampler_(nullptr, soxr_delete) {
  const PcmFormat format{settings.output_rate_hz, settings.output_channels(), 0};
  if (const double stop_hz = settings.highpass_hz; stop_hz > 0)
    filters_.emplace_back(Butterworth::Kind::highpass, format, stop_hz + std::max(settings.highpass_width_hz, 0),
                          stop_hz);
  // The encoder itself cuts off all above the low-pass frequency. This is only the slope that leads down to it.
  if (const double stop_hz = settings.lowpass_hz; stop_hz > 0 && settings.lowpass_width_hz > 0)
    filters_.emplace_back(Butterworth::Kind::lowpass, format, std::max(stop_hz - settings.lowpass_width_hz, 0.0),
                          stop_hz);
}

Result<Conditioner> Conditioner::create(const Settings& settings) {
  Conditioner conditioner(settings);
  const double from_hz = settings.input_rate_hz;
  const double to_hz = settings.output_rate_hz;
  if (from_hz == to_hz) return conditioner;
  if (std::max(from_hz / to_hz, to_hz / from_hz) > kMostRateRatio)
    return resampling_error(std::to_string(settings.input_rate_hz) + " Hz is too far from any rate of MP3");

  soxr_runtime_spec_t runtime = soxr_runtime_spec(/*num_threads=*/1);
  runtime.log2_min_dft_size = kLog2BlockSize;
  soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, /*flags=*/0);
  if (to_hz >= 2 * from_hz) {
    quality = soxr_quality_spec(SOXR_MQ, /*flags=*/0);
    quality.passband_end = kPassbandWhenRaising;
  }
  soxr_error_t error = nullptr;
  conditioner.resampler_.reset(soxr_create(from_hz, to_hz, conditioner.channels_, &error, nullptr, &quality, &runtime));
  if (error != nullptr) return resampling_error(error);
  return conditioner;
}

Result<std::span<float>> Conditioner::write(std::span<float> pcm) {
  return resampler_ ? resample(pcm.data(), pcm.size() / channels_) : filter(pcm);
}

Result<std::span<float>> Conditioner::flush() { return resampler_ ? resample(nullptr, 0) : std::span<float>(); }

int Conditioner::held_samples() const {
  return resampler_ ? static_cast<int>(std::lround(soxr_delay(resampler_.get()))) : 0;
}

Result<std::span<float>> Conditioner::resample(const float* pcm, size_t samples) {
  constexpr size_t kStepSamples = 2048;
  size_t total = 0;
  for (size_t made = kStepSamples; made == kStepSamples; total += made * channels_) {
    resampled_.resize(std::max(resampled_.size(), total + kStepSamples * channels_));
    // Without a place to say how much it took, soxr takes all.
    const soxr_error_t error = soxr_process(resampler_.get(), pcm, std::exchange(samples, 0), nullptr,
                                            &resampled_[total], kStepSamples, &made);
    if (error != nullptr) return resampling_error(error);
  }
  return filter(std::span(resampled_).first(total));
}

std::span<float> Conditioner::filter(std::span<float> pcm) {
  for (Butterworth& filter : filters_) filter.apply(pcm);
  return pcm;
}

}  // namespace sone::lame
