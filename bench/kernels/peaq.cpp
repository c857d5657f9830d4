#include <cmath>

#include "bench/kernels/targets.h"
#include "psycho/peaq/meter.h"

namespace sone::bench {
namespace {

void peaq_frame(benchmark::State& state) {
  std::vector<float> reference, test;
  for (int i = 0; i < peaq::kHop; ++i) {
    reference.push_back(0.5F * std::sin(0.001F * static_cast<float>(i * i)));
    test.push_back(std::round(reference.back() * 100) / 100);
  }
  peaq::Meter meter(1);
  for (auto _ : state) meter.write(reference, test);
}
SONE_KERNEL_BENCHMARK(peaq_frame);

}  // namespace
}  // namespace sone::bench
