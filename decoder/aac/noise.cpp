#include "decoder/aac/noise.h"

#include <cmath>

#include "codec/aac/dequantise.h"

namespace sone::aac {
namespace {

template <typename SeedOfBand>
void fill_noise_bands(const ChannelStream& stream, const Bands& bands, float* spectrum, SeedOfBand seed_of_band) {
  if (!uses_codebook(stream, kNoiseCodebook)) return;
  for_each_window_band(stream.info, bands, [&](WindowBand band) {
    if (stream.codebook[band.index] != kNoiseCodebook) return;
    Random random(seed_of_band(band.index) * kFrameLength + band.first);
    const std::span<float> lines(spectrum + band.first, band.width);
    float energy = 0;
    for (float& line : lines) {
      line = random.next();
      energy += line * line;
    }
    const float gain = quarter_power_of_two(stream.scalefactor[band.index]) / std::sqrt(energy);
    for (float& line : lines) line *= gain;
  });
}

}  // namespace

void substitute_noise(const ChannelStream& stream, const Bands& bands, uint64_t seed, float* spectrum) {
  fill_noise_bands(stream, bands, spectrum, [=](int /*band*/) { return seed; });
}

void substitute_right_noise(const ChannelElement& pair, const Bands& bands, uint64_t left_seed, uint64_t seed,
                            float* spectrum) {
  fill_noise_bands(pair.streams[1], bands, spectrum, [&](int band) { return pair.is_ms(band) ? left_seed : seed; });
}

}  // namespace sone::aac
