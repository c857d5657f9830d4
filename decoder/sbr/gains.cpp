#include "decoder/sbr/gains.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "codec/sbr/tables.h"

namespace sone::sbr {
namespace {

constexpr float kMaxPowerGain = 1e10F;

/// One band of a table, as a part of a row.
template <class Row>
auto part(Row& row, const BandTable& table, int band) {
  return std::span(row).subspan(table[band] - table[0], table.width(band));
}

float total(std::span<const float> values) { return std::accumulate(values.begin(), values.end(), 0.0F); }

HighRow spread(std::span<const float> band_values, const BandTable& table) {
  HighRow row{};
  for (int k = table[0]; k < table[table.count]; ++k) row[k - table[0]] = band_values[table.band_of(k)];
  return row;
}

/// ISO/IEC 14496-3, 4.6.18.7.4: the wanted energy is shared between the patch, the noise and any sinusoid.
Levels share_energy(const MappedEnvelope& envelope, int bands) {
  const bool transient = envelope.transient;
  Levels powers;
  for (int m = 0; m < bands; ++m) {
    const float wanted = envelope.wanted[m];
    const float tonal = wanted / (1 + envelope.noise_ratio[m]);
    const float noise = tonal * envelope.noise_ratio[m];
    const float plain = transient ? wanted : tonal;
    powers.noise[m] = noise;
    powers.sine[m] = tonal * envelope.has_sine[m];
    powers.gain[m] = (envelope.near_sine[m] != 0 ? noise : plain) / (1 + envelope.present[m]);
  }
  return powers;
}

}  // namespace

MappedEnvelope map_envelope(const ChannelParameters& parameters, int envelope, const FrequencyTables& tables,
                            const AdjusterSettings& settings, uint64_t sines, const HighRow& present) {
  const BandTable& bands = tables.envelope_bands(parameters.grid.high_resolution[envelope]);
  MappedEnvelope mapped = {.wanted = spread(parameters.envelopes[envelope], bands),
                           .present = present,
                           .noise_ratio = spread(parameters.noise[parameters.grid.floor_of(envelope)], tables.noise)};
  for (; sines != 0; sines &= sines - 1) {
    const int k = std::countr_zero(sines);
    mapped.has_sine[k - tables.kx] = 1;
    std::ranges::fill(part(mapped.near_sine, bands, bands.band_of(k)), 1.0F);
  }
  for (int band = 0; band < bands.count && !settings.interpol_freq; ++band) {
    const auto energies = part(mapped.present, bands, band);
    std::ranges::fill(energies, total(energies) / static_cast<float>(energies.size()));
  }
  return mapped;
}

/// ISO/IEC 14496-3, 4.6.18.7.5: no gain may be far above the mean of its limiter band, and a boost makes up for what
/// that takes away.
Levels calculate_powers(const MappedEnvelope& envelope, const FrequencyTables& tables,
                        const AdjusterSettings& settings) {
  Levels powers = share_energy(envelope, tables.width());
  const float headroom = kLimiterGains[settings.limiter_gains] * kLimiterGains[settings.limiter_gains];
  for (int band = 0; band < tables.limiter.count; ++band) {
    const int first = tables.limiter[band] - tables.kx;
    const int end = tables.limiter[band + 1] - tables.kx;
    const float wanted = kTinyEnergy + total(part(envelope.wanted, tables.limiter, band));
    const float present = kTinyEnergy + total(part(envelope.present, tables.limiter, band));
    const float highest = std::min(headroom * (wanted / present), kMaxPowerGain);
    float delivered = kTinyEnergy;
    for (int m = first; m < end; ++m) {
      powers.noise[m] *= highest / std::max(powers.gain[m], highest);
      powers.gain[m] = std::min(powers.gain[m], highest);
      const float noise = envelope.transient ? 0 : powers.noise[m] * (1 - envelope.has_sine[m]);
      delivered += envelope.present[m] * powers.gain[m] + powers.sine[m] + noise;
    }
    const float boost = std::min(wanted / delivered, kMaxPowerBoost);
    for (int m = first; m < end; ++m) {
      powers.gain[m] *= boost;
      powers.noise[m] *= boost;
      powers.sine[m] *= boost;
    }
  }
  return powers;
}

}  // namespace sone::sbr
