#include "encoder/search/linear_prediction.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/search/linear_prediction.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::search::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

float dot_product(const float* a, const float* b, int count) {
  Floats totals[4] = {splat(0.0F), splat(0.0F), splat(0.0F), splat(0.0F)};
  int i = 0;
  for (; i + 4 * kLanes <= count; i += 4 * kLanes) {
    for (int part = 0; part < 4; ++part)
      totals[part] = hn::MulAdd(load(a + i + part * kLanes), load(b + i + part * kLanes), totals[part]);
  }
  for (; i + kLanes <= count; i += kLanes) totals[0] = hn::MulAdd(load(a + i), load(b + i), totals[0]);
  float total = sum(totals[0] + totals[1] + (totals[2] + totals[3]));
  for (; i < count; ++i) total += a[i] * b[i];
  return total;
}

}  // namespace sone::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::search {

HWY_EXPORT(dot_product);

void add_autocorrelation(std::span<const float> x, std::span<float> correlation) {
  for (size_t lag = 0; lag < std::min(correlation.size(), x.size()); ++lag) {
    correlation[lag] += HWY_DYNAMIC_DISPATCH(dot_product)(x.data(), x.data() + lag, static_cast<int>(x.size() - lag));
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
#endif
