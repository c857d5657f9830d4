#include "codec/dsp/interleave.h"

#include <array>

#include "bench/kernels/targets.h"
#include "codec/dsp/aligned.h"

namespace sone::bench {
namespace {

constexpr size_t kLength = 1024;

void interleave_stereo_1024(benchmark::State& state) {
  dsp::AlignedVector<float> planar(2 * kLength), pcm(2 * kLength);
  const std::array<const float*, 2> planes = {planar.data(), &planar[kLength]};
  for (auto _ : state) dsp::interleave(planes, kLength, pcm.data());
}
SONE_KERNEL_BENCHMARK(interleave_stereo_1024);

void deinterleave_stereo_1024(benchmark::State& state) {
  dsp::AlignedVector<float> planar(2 * kLength), pcm(2 * kLength);
  const std::array<float*, 2> planes = {planar.data(), &planar[kLength]};
  for (auto _ : state) dsp::deinterleave(pcm.data(), kLength, 1, 2, planes);
}
SONE_KERNEL_BENCHMARK(deinterleave_stereo_1024);

}  // namespace
}  // namespace sone::bench
