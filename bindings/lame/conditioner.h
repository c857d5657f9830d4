#pragma once

#include <memory>
#include <span>
#include <vector>

#include "bindings/lame/butterworth.h"
#include "bindings/lame/settings.h"

struct soxr;

namespace sone::lame {

/// Brings PCM to the output's sample rate and filters it. The output is not shifted in time.
class Conditioner {
 public:
  /// For resolved settings.
  static Result<Conditioner> create(const Settings& settings);

  /// It may change `pcm`, which must not be empty. The result lasts until the next call.
  Result<std::span<float>> write(std::span<float> pcm);
  /// Gives what the resampler still holds.
  Result<std::span<float>> flush();

  /// Output samples that have been written and not yet given out.
  int held_samples() const;

 private:
  explicit Conditioner(const Settings& settings);

  /// A null pointer ends the input.
  Result<std::span<float>> resample(const float* pcm, size_t samples);
  std::span<float> filter(std::span<float> pcm);

  size_t channels_;
  std::unique_ptr<soxr, void (*)(soxr*)> resampler_;
  std::vector<float> resampled_;
  std::vector<Butterworth> filters_;
};

}  // namespace sone::lame
