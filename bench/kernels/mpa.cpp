#include "bench/kernels/targets.h"
#include "codec/mpa/hybrid.h"
#include "decoder/mpa/requantize.h"

namespace sone::bench {
namespace {

using namespace mpa;

void polyphase_analysis_1152(benchmark::State& state) {
  dsp::AlignedVector<float> pcm(kAnalysisHistorySamples + kMaxSlotsPerFrame * kSubbands, 1);
  dsp::AlignedVector<Slot> slots(kMaxSlotsPerFrame);
  for (auto _ : state) analyze(&pcm[kAnalysisHistorySamples], slots);
}
SONE_KERNEL_BENCHMARK(polyphase_analysis_1152);

void polyphase_synthesis_1152(benchmark::State& state) {
  PolyphaseSynthesis synthesis;
  dsp::AlignedVector<Slot> slots(kMaxSlotsPerFrame, Slot{1});
  dsp::AlignedVector<float> pcm(slots.size() * kSubbands);
  for (auto _ : state) synthesis.synthesize(slots, pcm.data());
}
SONE_KERNEL_BENCHMARK(polyphase_synthesis_1152);

void forward_hybrid_576(benchmark::State& state) {
  dsp::AlignedVector<Slot> slots(kMaxSlotsPerFrame, Slot{1});
  dsp::AlignedVector<float> spectrum(kGranuleLines);
  for (auto _ : state) forward_hybrid(slots.data(), {}, spectrum.data());
}
SONE_KERNEL_BENCHMARK(forward_hybrid_576);

void inverse_hybrid_576(benchmark::State& state) {
  dsp::AlignedVector<float> spectrum(kGranuleLines, 1);
  dsp::AlignedVector<Slot> overlap(kGranuleSlots), slots(kGranuleSlots);
  for (auto _ : state) inverse_hybrid(spectrum.data(), kGranuleLines, {}, overlap.data(), slots.data());
}
SONE_KERNEL_BENCHMARK(inverse_hybrid_576);

void layer3_requantize_576(benchmark::State& state) {
  const GranuleInfo info{.big_values = kGranuleLines / 2, .global_gain = 180};
  GranuleData data;
  data.is.fill(5);
  dsp::AlignedVector<float> spectrum(kGranuleLines);
  for (auto _ : state) requantize(band_layout({}, info), info, data, spectrum.data());
}
SONE_KERNEL_BENCHMARK(layer3_requantize_576);

}  // namespace
}  // namespace sone::bench
