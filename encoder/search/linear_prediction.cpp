#include "encoder/search/linear_prediction.h"

#include <algorithm>
#include <array>

#include "codec/dsp/vector_math.h"

namespace sone::search {

void add_autocorrelation(std::span<const float> x, std::span<float> correlation) {
  for (size_t lag = 0; lag < std::min(correlation.size(), x.size()); ++lag) {
    correlation[lag] += dsp::dot_product(x.data(), x.data() + lag, static_cast<int>(x.size() - lag));
  }
}

float fit_reflections(std::span<const float> correlation, std::span<float> reflections) {
  constexpr float kLargestReflection = 0.999F;
  std::ranges::fill(reflections, 0.0F);
  if (correlation[0] <= 0) return 1;
  std::array<float, 32> taps{};
  float error = correlation[0];
  for (size_t order = 0; order < reflections.size(); ++order) {
    float residual = correlation[order + 1];
    for (size_t i = 0; i < order; ++i) residual += taps[i] * correlation[order - i];
    const float reflection = reflections[order] =
        std::clamp(-residual / error, -kLargestReflection, kLargestReflection);
    const auto before = taps;
    for (size_t i = 0; i < order; ++i) taps[i] += reflection * before[order - 1 - i];
    taps[order] = reflection;
    error *= 1 - reflection * reflection;
  }
  return correlation[0] / error;
}

}  // namespace sone::search
