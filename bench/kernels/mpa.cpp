#include "bench/kernels/targets.h"
#include "codec/mpa/hybrid.h"
#include "decoder/mpa/requantise.h"
#include "encoder/mpa/layer12/options.h"

namespace sone::bench {
namespace {

using namespace mpa;

void polyphase_analysis_1152(benchmark::State& state) {
  dsp::AlignedVector<float> pcm(kAnalysisHistorySamples + kMaxSlotsPerFrame * kSubbands, 1);
  dsp::AlignedVector<Slot> slots(kMaxSlotsPerFrame);
  for (auto _ : state) analyse(&pcm[kAnalysisHistorySamples], slots);
}
SONE_KERNEL_BENCHMARK(polyphase_analysis_1152);

void polyphase_synthesis_1152(benchmark::State& state) {
  PolyphaseSynthesis synthesis;
  dsp::AlignedVector<Slot> slots(kMaxSlotsPerFrame, Slot{1});
  dsp::AlignedVector<float> pcm(slots.size() * kSubbands);
  for (auto _ : state) synthesis.synthesise(slots, pcm.data());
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

void layer3_requantise_576(benchmark::State& state) {
  const GranuleInfo info{.big_values = kGranuleLines / 2, .global_gain = 180};
  GranuleData data;
  data.is.fill(5);
  dsp::AlignedVector<float> spectrum(kGranuleLines);
  for (auto _ : state) requantise(band_layout({}, info), info, data, spectrum.data());
}
SONE_KERNEL_BENCHMARK(layer3_requantise_576);

void layer2_trials_1152(benchmark::State& state) {
  const layer12::AllocationLanes lanes(SubbandLayout({.layer = 2}), 1);
  const layer12::CostRule rule{{}, 1, 3};
  layer12::Source source = {};
  for (Slot& slot : source.samples) slot.fill(100);
  source.channels.fill(1);
  Slot likely;
  likely.fill(2);
  layer12::Options options;
  for (auto _ : state) try_options(source, rule, lanes, likely, {1, 1, -1, 1}, options);
}
SONE_KERNEL_BENCHMARK(layer2_trials_1152);

}  // namespace
}  // namespace sone::bench
