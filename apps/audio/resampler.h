#pragma once

#include <memory>
#include <span>
#include <vector>

#include "sone/result.h"

struct soxr;

namespace sone::app {

/// Sample-rate conversion by soxr, with linear phase and no delay: N samples in give N * to_hz / from_hz out, rounded.
class Resampler {
 public:
  static Result<Resampler> create(int from_hz, int to_hz, int channels);

  /// These take and append interleaved samples.
  Status process(std::span<const float> pcm, std::vector<float>& output);
  Status flush(std::vector<float>& output);

 private:
  Resampler(soxr* state, int channels);
  /// Null `pcm` ends the input.
  Status run(const float* pcm, size_t samples, std::vector<float>& output);

  std::unique_ptr<soxr, void (*)(soxr*)> state_;
  size_t channels_;
};

/// A whole signal at once.
Result<std::vector<float>> resample(std::span<const float> pcm, int from_hz, int to_hz, int channels);

}  // namespace sone::app
