#include "bench/kernels/targets.h"
#include "codec/aac/tables.h"
#include "codec/dsp/low_delay_mdct.h"
#include "codec/dsp/mdct.h"
#include "codec/dsp/window.h"

namespace sone::bench {
namespace {

void fft_512(benchmark::State& state) {
  dsp::Fft fft(512);
  dsp::AlignedVector<float> in(1024), out(1024);
  for (auto _ : state) fft.transform({in.data(), &in[512]}, {out.data(), &out[512]});
}
SONE_KERNEL_BENCHMARK(fft_512);

void mdct_1024(benchmark::State& state) {
  dsp::Mdct mdct(1024, 2);
  const auto slope = dsp::sine_slope(1024);
  dsp::AlignedVector<float> samples(2048, 1), spectrum(1024);
  for (auto _ : state) mdct.forward(samples.data(), {slope.data(), slope.data()}, spectrum.data());
}
SONE_KERNEL_BENCHMARK(mdct_1024);

void imdct_1024(benchmark::State& state) {
  dsp::Mdct mdct(1024, 1.0 / 1024);
  const auto slope = dsp::sine_slope(1024);
  dsp::AlignedVector<float> spectrum(1024, 1), overlap(1024), samples(1024);
  for (auto _ : state) mdct.inverse(spectrum.data(), {slope.data(), slope.data()}, overlap.data(), samples.data());
}
SONE_KERNEL_BENCHMARK(imdct_1024);

void low_delay_mdct_480(benchmark::State& state) {
  dsp::LowDelayMdct mdct(aac::kEldWindow480);
  dsp::AlignedVector<float> samples(aac::kEldWindow480.size(), 1), spectrum(480);
  for (auto _ : state) mdct.forward(samples.data(), spectrum.data());
}
SONE_KERNEL_BENCHMARK(low_delay_mdct_480);

void low_delay_imdct_480(benchmark::State& state) {
  dsp::LowDelayMdct mdct(aac::kEldWindow480);
  dsp::AlignedVector<float> spectrum(480, 1), overlap(dsp::LowDelayMdct::overlap_length(480)), samples(480);
  for (auto _ : state) mdct.inverse(spectrum.data(), overlap.data(), samples.data());
}
SONE_KERNEL_BENCHMARK(low_delay_imdct_480);

}  // namespace
}  // namespace sone::bench
