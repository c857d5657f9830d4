#include "apps/audio/samples.h"

#include <vector>

#include "bench/kernels/targets.h"

namespace sone::bench {
namespace {

constexpr size_t kValues = 2048;

void pack_s16_2048(benchmark::State& state) {
  const std::vector<float> pcm(kValues);
  std::vector<uint8_t> bytes(2 * kValues);
  for (auto _ : state) app::pack_samples(pcm, app::SampleFormat::s16, bytes.data());
}
SONE_KERNEL_BENCHMARK(pack_s16_2048);

void unpack_s16_2048(benchmark::State& state) {
  std::vector<float> pcm(kValues);
  const std::vector<uint8_t> bytes(2 * kValues);
  for (auto _ : state) app::unpack_samples(bytes.data(), app::SampleFormat::s16, pcm);
}
SONE_KERNEL_BENCHMARK(unpack_s16_2048);

}  // namespace
}  // namespace sone::bench
