#include "encoder/search/linear_prediction.h"

#include <algorithm>
#include <array>

#include "codec/dsp/vector_math.h"

namespace sone::search {
namespace {

constexpr size_t kMostTaps = 32;

float levinson_durbin(std::span<const float> correlation, std::span<float> reflections, std::span<float> taps) {
  constexpr float kLargestReflection = 0.999F;
  std::ranges::fill(reflections, 0.0F);
  std::ranges::fill(taps, 0.0F);
  if (correlation[0] <= 0) return 1;
  float error = correlation[0];
  for (size_t order = 0; order < reflections.size(); ++order) {
    float residual = correlation[order + 1];
    for (size_t i = 0; i < order; ++i) residual += taps[i] * correlation[order - i];
    const float reflection = reflections[order] =
        std::clamp(-residual / error, -kLargestReflection, kLargestReflection);
    for (size_t i = 0; 2 * i < order; ++i) {
      const float low = taps[i], high = taps[order - 1 - i];
      taps[i] = low + reflection * high;
      taps[order - 1 - i] = high + reflection * low;
    }
    taps[order] = reflection;
    error *= 1 - reflection * reflection;
  }
  return correlation[0] / error;
}

}  // namespace

void add_autocorrelation(std::span<const float> x, std::span<float> correlation) {
  for (size_t lag = 0; lag < std::min(correlation.size(), x.size()); ++lag) {
    correlation[lag] += dsp::dot_product(x.data(), x.data() + lag, static_cast<int>(x.size() - lag));
  }
}

float fit_reflections(std::span<const float> correlation, std::span<float> reflections) {
  std::array<float, kMostTaps> taps;
  return levinson_durbin(correlation, reflections, std::span(taps).first(reflections.size()));
}

float fit_taps(std::span<const float> correlation, std::span<float> taps) {
  std::array<float, kMostTaps> reflections;
  return levinson_durbin(correlation, std::span(reflections).first(taps.size()), taps);
}

}  // namespace sone::search
