#include <cmath>
#include <numbers>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tests/dsp/simd_test.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/dct-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::test::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

void dct_of_32(int type, float* values) {
  Floats x[32];
  for (int i = 0; i < 32; ++i) x[i] = splat(values[i]);
  if (type == 2) dct2<32>(x);
  if (type == 3) dct3<32>(x);
  if (type == 4) dct4<32>(x);
  for (int i = 0; i < 32; ++i) values[i] = hn::GetLane(x[i]);
}

float log2_of(float x) { return hn::GetLane(fast_log2(splat(x))); }
float exp2_of(float x) { return hn::GetLane(fast_exp2(splat(x))); }

}  // namespace sone::test::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {

HWY_EXPORT(dct_of_32);
HWY_EXPORT(log2_of);
HWY_EXPORT(exp2_of);

TEST_CASE("the small DCTs follow their formulas") {
  const int type = GENERATE(2, 3, 4);
  const std::vector<float> input = noise(32, 7);
  std::vector<double> wanted(32);
  for (int k = 0; k < 32; ++k) {
    for (int n = 0; n < 32; ++n)
      wanted[k] +=
          input[n] * std::cos(std::numbers::pi / 32 * (n + (type == 3 ? 0 : 0.5)) * (k + (type == 2 ? 0 : 0.5)));
  }
  for_each_target([&] {
    std::vector<float> values = input;
    HWY_DYNAMIC_DISPATCH(dct_of_32)(type, values.data());
    CHECK(snr_db(wanted, values) > 130);
  });
}

TEST_CASE("the fast logarithm and exponential are close") {
  for_each_target([] {
    for (const float exponent : noise(200, 8, 60)) {
      CHECK(HWY_DYNAMIC_DISPATCH(exp2_of)(exponent) == Approx(std::exp2(exponent)).epsilon(2e-4));
      CHECK(HWY_DYNAMIC_DISPATCH(log2_of)(std::exp2(exponent)) == Approx(exponent).margin(3e-4));
    }
  });
}

}  // namespace sone::test
#endif
