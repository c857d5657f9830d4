#include <cmath>
#include <memory>

#include "bench/kernels/targets.h"
#include "codec/aac/parameters.h"
#include "encoder/aac/quick_search.h"
#include "encoder/aac/trellis.h"

namespace sone::bench {
namespace {

/// One long window of noise that falls with frequency, weighted so that every band is worth a few bits a line.
struct Channel {
  Channel() {
    const aac::Bands bands = aac::StreamParameters(aac::ObjectType::lc, 44100).long_bands;
    layout.info.max_sfb = static_cast<uint8_t>(bands.count());
    layout.arrange(bands);
    for (int k = 0; k < aac::kFrameLength; ++k)
      target.lines[k] = 1e6F * std::sin(static_cast<float>(k * k)) / static_cast<float>(k + 8);
    measure();
    search::BandTerms& terms = target.terms;
    terms.count = layout.count();
    terms.substitution_price.fill(search::kNoSubstitution);
    for (int band = 0; band < terms.count; ++band) {
      terms.lines[band] = static_cast<float>(layout.width(band));
      terms.weight[band] =
          8 * terms.lines[band] * std::pow(terms.lines[band] / terms.energy[band], tuning.noise_exponent);
    }
  }

  void measure() {
    search::measure_bands(target.lines.data(), layout.all_edges(), target.terms.energy.data(),
                          target.terms.companded_sum.data());
  }

  aac::Tuning tuning;
  aac::BandLayout layout;
  aac::ChannelTarget target;
  aac::ChannelCoding coding;
};

void measure_bands_1024(benchmark::State& state) {
  Channel channel;
  for (auto _ : state) channel.measure();
}
SONE_KERNEL_BENCHMARK(measure_bands_1024);

void estimate_costs_49_bands(benchmark::State& state) {
  const Channel channel;
  search::BandValues costs;
  for (auto _ : state) search::estimate_costs(channel.target.terms, 0, channel.tuning, costs);
}
SONE_KERNEL_BENCHMARK(estimate_costs_49_bands);

void aac_quick_search(benchmark::State& state) {
  Channel channel;
  for (auto _ : state) aac::quick_search(channel.target, channel.layout, 0, channel.tuning, channel.coding);
}
SONE_KERNEL_BENCHMARK(aac_quick_search);

void aac_trellis_search(benchmark::State& state) {
  Channel channel;
  const auto trellis = std::make_unique<aac::Trellis>();
  for (auto _ : state) aac::trellis_search(channel.target, channel.layout, 0, channel.tuning, *trellis, channel.coding);
}
SONE_KERNEL_BENCHMARK(aac_trellis_search);

}  // namespace
}  // namespace sone::bench
