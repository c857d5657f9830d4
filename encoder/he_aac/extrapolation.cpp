#include "encoder/he_aac/extrapolation.h"

#include <algorithm>
#include <array>

#include "encoder/search/linear_prediction.h"

namespace sone::he_aac {
namespace {

/// More follows more tones, and is slower.
constexpr int kOrder = 8;
/// White noise this far below the signal keeps the recursion stable in single precision.
constexpr float kNoiseFloor = 1e-5F;

std::array<float, kOrder> fit_predictor(const float* basis) {
  std::array<float, kExtrapolationBasis> windowed;
#pragma omp simd
  for (int n = 0; n < kExtrapolationBasis; ++n) {
    const float place = (static_cast<float>(n) + 0.5F) / kExtrapolationBasis;
    windowed[n] = basis[n] * place * (1 - place);
  }
  std::array<float, kOrder + 1> correlation{};
  search::add_autocorrelation(windowed, correlation);
  correlation[0] *= 1 + kNoiseFloor;
  std::array<float, kOrder> reflections;
  search::fit_reflections(correlation, reflections);

  std::array<float, kOrder> taps{};
  for (int order = 0; order < kOrder; ++order) {
    const auto before = taps;
    for (int i = 0; i < order; ++i) taps[i] += reflections[order] * before[order - 1 - i];
    taps[order] = reflections[order];
  }
  return taps;
}

}  // namespace

void extrapolate(std::span<float> future) {
  const std::array<float, kOrder> taps = fit_predictor(future.data() - kExtrapolationBasis);
  for (float& sample : future) {
    float sum = 0;
    for (int age = kOrder; age > 0; --age) sum -= taps[age - 1] * (&sample)[-age];
    sample = sum;
  }
}

}  // namespace sone::he_aac
