// Each figure is for one frame of one channel.
#include "bench/kernels/targets.h"
#include "codec/dsp/qmf.h"
#include "codec/sbr/hf_generator.h"
#include "decoder/ps/stereo_decoder.h"
#include "decoder/sbr/high_band.h"

namespace sone::bench {
namespace {

constexpr int kSlots = 32;

/// With room for the slots that filters reach back and ahead to.
std::vector<dsp::QmfSlot> silent_slots() { return std::vector<dsp::QmfSlot>(kSlots + 8); }
sbr::FrequencyTables typical_tables() { return *sbr::make_frequency_tables({.spectrum = {10, 9}}, 44100); }

template <int Bands, dsp::QmfKind Kind>
void time_analysis(benchmark::State& state) {
  dsp::QmfAnalysis analysis(Bands, Kind);
  const dsp::AlignedVector<float> samples(size_t{kSlots} * Bands, 1);
  auto slots = silent_slots();
  for (auto _ : state) analysis.analyse(samples.data(), kSlots, slots.data());
}

template <int Bands, dsp::QmfKind Kind>
void time_synthesis(benchmark::State& state) {
  dsp::QmfSynthesis synthesis(Bands, Kind);
  dsp::AlignedVector<float> samples(size_t{kSlots} * Bands);
  const auto slots = silent_slots();
  for (auto _ : state) synthesis.synthesise(slots.data(), kSlots, samples.data());
}

constexpr auto qmf_analysis_32 = time_analysis<32, dsp::QmfKind::complex>;
constexpr auto qmf_analysis_64 = time_analysis<64, dsp::QmfKind::complex>;
constexpr auto qmf_analysis_real = time_analysis<32, dsp::QmfKind::real>;
constexpr auto qmf_synthesis_32 = time_synthesis<32, dsp::QmfKind::complex>;
constexpr auto qmf_synthesis_64 = time_synthesis<64, dsp::QmfKind::complex>;
constexpr auto qmf_synthesis_real = time_synthesis<64, dsp::QmfKind::real>;
SONE_KERNEL_BENCHMARK(qmf_analysis_32);
SONE_KERNEL_BENCHMARK(qmf_analysis_64);
SONE_KERNEL_BENCHMARK(qmf_analysis_real);
SONE_KERNEL_BENCHMARK(qmf_synthesis_32);
SONE_KERNEL_BENCHMARK(qmf_synthesis_64);
SONE_KERNEL_BENCHMARK(qmf_synthesis_real);

void sbr_hf_generator(benchmark::State& state) {
  const sbr::FrequencyTables tables = typical_tables();
  const auto low = silent_slots();
  auto high = silent_slots();
  sbr::Predictors predictors;
  for (auto _ : state) {
    sbr::fit_predictors(&low[2], kSlots + 6, tables.k0, predictors);
    sbr::generate_high_band(&low[2], kSlots, tables, predictors, {}, high.data());
  }
}
SONE_KERNEL_BENCHMARK(sbr_hf_generator);

void sbr_hf_adjuster(benchmark::State& state) {
  const sbr::FrequencyTables tables = typical_tables();
  std::vector<dsp::QmfSlot> slots(kSlots);
  sbr::Oscillators oscillators;
  for (auto _ : state) sbr::apply_levels({.gain = sbr::measure_energy(slots, tables, 1)}, tables, oscillators, slots);
}
SONE_KERNEL_BENCHMARK(sbr_hf_adjuster);

void ps_hybrid_bank(benchmark::State& state) {
  auto slots = silent_slots();
  std::vector<ps::HybridSlot> hybrid(kSlots);
  ps::HybridAnalysis analysis;
  for (auto _ : state) {
    analysis.analyse(slots.data(), kSlots, ps::kLayout20, hybrid.data());
    ps::hybrid_synthesis(hybrid.data(), kSlots, ps::kLayout20, slots.data());
  }
}
SONE_KERNEL_BENCHMARK(ps_hybrid_bank);

void ps_upmix(benchmark::State& state) {
  const auto slots = silent_slots();
  ps::FrameParameters frame;
  frame.envelope_count = 1;
  frame.envelope_list[0] = {.end_slot = kSlots};
  ps::StereoDecoder decoder(kSlots);
  for (auto _ : state) decoder.upmix(slots.data(), dsp::kQmfBands, frame);
}
SONE_KERNEL_BENCHMARK(ps_upmix);

}  // namespace
}  // namespace sone::bench
