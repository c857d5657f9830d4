#include <cmath>
#include <memory>

#include "bench/kernels/targets.h"
#include "encoder/mpa/layer3/granule_search.h"
#include "encoder/mpa/layer3/pricing.h"

namespace sone::bench {
namespace {

using namespace mpa;
using namespace mpa::layer3;

/// Falls with frequency to about what 128 kbit/s leave of music.
float line_at(int i) { return std::sin(static_cast<float>(i * i)) * (1 + 40 * std::exp(static_cast<float>(-i) / 60)); }

void layer3_regions_576(benchmark::State& state) {
  Magnitudes magnitudes{};
  for (int i = 0; i < 450; ++i) magnitudes[i] = static_cast<int32_t>(std::abs(line_at(i)) + 0.4F);
  GranuleInfo info;
  const BandLayout& layout = band_layout(Header{}, info);
  for (auto _ : state) benchmark::DoNotOptimize(choose_regions(magnitudes, layout, RegionSplit::best, info));
}
SONE_KERNEL_BENCHMARK(layer3_regions_576);

/// Trial quantisation, bit counting, scalefactors and rounding.
void layer3_search_576(benchmark::State& state) {
  StreamPlan plan;
  plan.bandwidth_hz = 16000;
  const Pieces pieces(plan, false);
  const Pricing pricing(plan);
  GranuleSpectrum spectrum;
  spectrum.pieces = &pieces;
  for (int i = 0; i < 418; ++i) spectrum.lines[kLeft][i] = line_at(i);
  for (int piece = 0; piece < pieces.count(); ++piece)
    spectrum.weights[kLeft][piece] = pricing.weight_for(0.1F, pieces.lines[piece]);
  spectrum.measure(1);
  ChannelTarget target;
  pricing.fill_target(spectrum, kLeft, target);
  const auto memory = std::make_unique<SearchMemory>();
  CodedChannel coded;
  for (auto _ : state) search_channel(plan, target, plan.log2_lambda, nullptr, *memory, coded);
}
SONE_KERNEL_BENCHMARK(layer3_search_576);

}  // namespace
}  // namespace sone::bench
