#include "codec/dsp/vector_math.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/dsp/vector_math.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

void scale(const float* from, float gain, int count, float* to) {
  int i = 0;
#pragma GCC unroll 4
  for (; i + kLanes <= count; i += kLanes) store(splat(gain) * load(from + i), to + i);
  for (; i < count; ++i) to[i] = gain * from[i];
}

void add_scaled(const float* from, float gain, int count, float* to) {
  int i = 0;
  for (; i + kLanes <= count; i += kLanes) store(hn::MulAdd(splat(gain), load(from + i), load(to + i)), to + i);
  for (; i < count; ++i) to[i] += gain * from[i];
}

void sum_and_difference(float* a, float* b, int count) {
  int i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    const Floats sum = load(a + i) + load(b + i);
    store(load(a + i) - load(b + i), b + i);
    store(sum, a + i);
  }
  for (; i < count; ++i) {
    const float sum = a[i] + b[i];
    b[i] = a[i] - b[i];
    a[i] = sum;
  }
}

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

/// Compares the magnitudes' bits as integers, among which NaN is above all numbers.
bool all_below(const float* values, int count, float limit) {
  const auto magnitudes = [=](int i) HWY_ATTR { return hn::BitCast(IntTag(), hn::Abs(load(values + i))); };
  Ints most = splat(0);
  int i = 0;
  for (; i + 4 * kLanes <= count; i += 4 * kLanes) {
    const Ints low = hn::Max(magnitudes(i), magnitudes(i + kLanes));
    most = hn::Max(most, hn::Max(low, hn::Max(magnitudes(i + 2 * kLanes), magnitudes(i + 3 * kLanes))));
  }
  bool all = hn::AllTrue(IntTag(), most < hn::BitCast(IntTag(), splat(limit)));
  for (; i < count; ++i) all &= std::abs(values[i]) < limit;
  return all;
}

}  // namespace sone::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::dsp {

HWY_EXPORT(scale);
HWY_EXPORT(add_scaled);
HWY_EXPORT(sum_and_difference);
HWY_EXPORT(dot_product);
HWY_EXPORT(all_below);

void scale(const float* from, float gain, int count, float* to) { HWY_DYNAMIC_DISPATCH(scale)(from, gain, count, to); }

void add_scaled(const float* from, float gain, int count, float* to) {
  HWY_DYNAMIC_DISPATCH(add_scaled)(from, gain, count, to);
}

void sum_and_difference(float* a, float* b, int count) { HWY_DYNAMIC_DISPATCH(sum_and_difference)(a, b, count); }

float dot_product(const float* a, const float* b, int count) { return HWY_DYNAMIC_DISPATCH(dot_product)(a, b, count); }

bool all_below(const float* values, int count, float limit) {
  return HWY_DYNAMIC_DISPATCH(all_below)(values, count, limit);
}

}  // namespace sone::dsp
#endif
