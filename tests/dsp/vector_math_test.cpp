#include "codec/dsp/vector_math.h"

#include <numeric>

#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {

TEST_CASE("the dot product is the sum of the products, at any length") {
  const int count = GENERATE(0, 3, 8, 45, 1001);
  const std::vector<float> a = noise(count, 1);
  const std::vector<float> b = noise(count, 2);
  for_each_target([&] {
    CHECK(dsp::dot_product(a.data(), b.data(), count) ==
          Approx(std::inner_product(a.begin(), a.end(), b.begin(), 0.0)).margin(1e-4));
  });
}

}  // namespace sone::test
