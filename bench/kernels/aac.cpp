#include "bench/kernels/targets.h"
#include "codec/aac/dequantise.h"
#include "codec/aac/pqf.h"
#include "codec/dsp/aligned.h"
#include "codec/dsp/vector_math.h"

namespace sone::bench {
namespace {

void aac_dequantise(benchmark::State& state) {
  const aac::StreamParameters parameters(aac::ObjectType::lc, 44100);
  aac::ChannelStream stream;
  stream.info.max_sfb = static_cast<uint8_t>(parameters.long_bands.count());
  stream.codebook.fill(aac::kEscapeCodebook);
  stream.scalefactor.fill(aac::kScalefactorOffset);
  for (int k = 0; k < aac::kFrameLength; ++k) stream.quantised[k] = static_cast<int16_t>(1000 / (k + 1));
  dsp::AlignedVector<float> spectrum(aac::kFrameLength);
  for (auto _ : state) aac::dequantise(stream, parameters, spectrum.data());
}
SONE_KERNEL_BENCHMARK(aac_dequantise);

void aac_pqf_synthesis(benchmark::State& state) {
  aac::PqfSynthesis synthesis;
  const aac::PqfFrame bands{};
  dsp::AlignedVector<float> samples(aac::kFrameLength);
  for (auto _ : state) synthesis.synthesise(bands, samples.data());
}
SONE_KERNEL_BENCHMARK(aac_pqf_synthesis);

void sum_and_difference_1024(benchmark::State& state) {
  dsp::AlignedVector<float> a(1024), b(1024);
  for (auto _ : state) dsp::sum_and_difference(a.data(), b.data(), 1024);
}
SONE_KERNEL_BENCHMARK(sum_and_difference_1024);

}  // namespace
}  // namespace sone::bench
