#include "encoder/sbr/envelopes.h"

#include <algorithm>
#include <cmath>

#include "codec/sbr/tables.h"

namespace sone::sbr {
namespace {

/// The synthesis bank is oversampled twice, and drops the half of white subband noise that lies outside each band.
constexpr float kNoiseEfficiency = 0.5F;
/// Even an inaudible band keeps this share of its weight. Otherwise it could stay at an earlier, louder level, which
/// would be heard.
constexpr float kLeastAudibleShare = 0.1F;

/// A band's mean energy, and what an error in it is worth in one time slot.
struct BandLevels {
  BandFloats energy{};
  BandFloats weight{};
};

BandLevels measure_bands(const dsp::QmfRow& energy, const ChannelAnalysis& analysis, const BandTable& bands,
                         const Setup& setup) {
  BandLevels levels;
  for (int band = 0; band < bands.count; ++band) {
    const auto width = static_cast<float>(bands.width(band));
    const float total = std::max(band_sum(energy, bands, band), kLowestEnergy * width);
    const float audible_share = total / (total + band_sum(analysis.masked_energy, bands, band));
    levels.energy[band] = total / width;
    levels.weight[band] = std::max(audible_share, kLeastAudibleShare) * band_sum(setup.precision, bands, band);
  }
  return levels;
}

/// For one time slot.
float cost_of_low_resolution(const dsp::QmfRow& energy, const ChannelAnalysis& analysis, const Setup& setup) {
  const FrequencyTables& tables = setup.tables;
  const BandLevels high = measure_bands(energy, analysis, tables.high, setup);
  const BandLevels low = measure_bands(energy, analysis, tables.low, setup);
  BandFloats ratios{};
  for (int band = 0; band < tables.high.count; ++band)
    ratios[band] = high.energy[band] / low.energy[tables.low.band_of(tables.high[band])];
  const BandFloats errors = log2_of(ratios, tables.high.count);
  float cost = 0;
  for (int band = 0; band < tables.high.count; ++band) cost += high.weight[band] * errors[band] * errors[band];
  return cost;
}

/// The share of the signalled energy that a patch brings to the output: whitening also lifts what lies outside a band.
float patch_efficiency(int invf_mode, const Tuning& tuning) {
  return 1 - tuning.sbr_whitening_loss * kChirpTargets[invf_mode][invf_mode];
}

/// The noise floor Q of each noise band. A band below the lowest envelope value is silent, and gets no noise.
BandFloats noise_ratios(const ChannelAnalysis& analysis, const InvfModes& modes, const Setup& setup) {
  constexpr float kNoNoise = 1.0F / (1 << 12);
  const BandTable& bands = setup.tables.noise;
  const dsp::QmfRow energy = mean_energy(analysis.energies, 0, setup.horizon());
  BandFloats ratios{};
  for (int band = 0; band < bands.count; ++band) {
    const float share = analysis.texture.noise_share[band];
    const bool silent = band_sum(energy, bands, band) < static_cast<float>(bands.width(band));
    ratios[band] =
        silent ? kNoNoise : share / (1 - share) * patch_efficiency(modes[band], setup.tuning) / kNoiseEfficiency;
  }
  return ratios;
}

int count_sines(const ChannelTargets& targets, const BandTable& bands, int band, const FrequencyTables& tables) {
  int sines = 0;
  for (int i = tables.high.band_of(bands[band]); i <= tables.high.band_of(bands[band + 1] - 1); ++i)
    sines += static_cast<int>(targets.add_harmonic >> i & 1);
  return sines;
}

/// What reaches the output of a band, as a share of the energy that its envelope signals (ISO/IEC 14496-3, 4.6.18.7.4).
float delivered_share(const ChannelTargets& targets, int envelope, int band, const BandFloats& noise,
                      const Setup& setup) {
  const FrequencyTables& tables = setup.tables;
  const BandTable& bands = tables.envelope_bands(targets.grid.high_resolution[envelope]);
  const int noise_band = tables.noise.band_of(bands[band]);
  const float ratio = noise[noise_band];
  const float patch = patch_efficiency(targets.invf_mode[noise_band], setup.tuning);
  const bool transient = envelope == targets.grid.transient;
  const int sines = count_sines(targets, bands, band, tables);
  if (sines == 0 || envelope < targets.grid.transient)
    return transient ? patch : (patch + kNoiseEfficiency * ratio) / (1 + ratio);
  const float sine_share = static_cast<float>(sines) / static_cast<float>(bands.width(band));
  const float noise_share = transient ? 0 : 1 - sine_share;
  // The decoder boosts a band that falls short of its envelope, as one with a sinusoid does (ISO/IEC
  // 14496-3, 4.6.18.7.5).
  const float boost = std::clamp((1 + ratio) / (sine_share + ratio * (1 + noise_share)), 1.0F, kMaxPowerBoost);
  return boost * (sine_share + ratio * (patch + kNoiseEfficiency * noise_share)) / (1 + ratio);
}

/// Errors e in the level and b in the balance are errors of e + b s_right on the left and e - b s_left on the right,
/// where s is a channel's share of the energy.
void couple_values(Targets& left, Targets& right, int bands) {
  for (int band = 0; band < bands; ++band) {
    const float balance = left.log2_value[band] - right.log2_value[band];
    const float right_share = 1 / (1 + std::exp2(balance));
    const float left_share = 1 - right_share;
    const float left_weight = left.weight[band];
    left.log2_value[band] = right.log2_value[band] - std::log2(2 * right_share);
    left.weight[band] += right.weight[band];
    right.log2_value[band] = balance;
    right.weight[band] = left_weight * right_share * right_share + right.weight[band] * left_share * left_share;
  }
}

}  // namespace

float complete_grid(std::span<const ChannelAnalysis* const> channels, const Setup& setup, float value_bits,
                    TimeGrid& grid) {
  const FrequencyTables& tables = setup.tables;
  const float high_resolution_bits = value_bits * static_cast<float>(tables.high.count - tables.low.count);
  float steepest_rise = std::pow(10.0F, setup.tuning.sbr_transient_db / 10);
  float last_level = 0;
  float distortion = 0;
  for (int envelope = 0; envelope < grid.envelopes; ++envelope) {
    const int first = grid.borders[envelope];
    const int end = grid.borders[envelope + 1];
    float cost = 0;
    float level = 0;
    for (const ChannelAnalysis* channel : channels) {
      const dsp::QmfRow energy = mean_energy(channel->energies, first, end);
      cost += static_cast<float>(end - first) * cost_of_low_resolution(energy, *channel, setup);
      for (int k = tables.kx; k < tables.k2; ++k) level += energy[k] + kLowestEnergy;
    }
    grid.high_resolution[envelope] = cost > high_resolution_bits;
    if (!grid.high_resolution[envelope]) distortion += cost;
    if (!setup.time_base.is_low_delay && envelope > 0 && level > steepest_rise * last_level) {
      steepest_rise = level / last_level;
      grid.transient = envelope;
    }
    last_level = level;
  }
  return distortion;
}

void estimate_envelopes(const ChannelAnalysis& analysis, const Setup& setup, ChannelTargets& targets) {
  const TimeGrid& grid = targets.grid;
  const BandFloats noise = noise_ratios(analysis, targets.invf_mode, setup);
  for (Targets& floor : targets.noise) {
    floor.log2_value = log2_of(noise, setup.tables.noise.count);
    floor.weight.fill(setup.tuning.sbr_noise_precision_bits / static_cast<float>(grid.noise_floors()));
  }
  for (int envelope = 0; envelope < grid.envelopes; ++envelope) {
    const int first = grid.borders[envelope];
    const int end = grid.borders[envelope + 1];
    const BandTable& bands = setup.tables.envelope_bands(grid.high_resolution[envelope]);
    BandLevels levels = measure_bands(mean_energy(analysis.energies, first, end), analysis, bands, setup);
    for (int band = 0; band < bands.count; ++band) {
      levels.energy[band] /= delivered_share(targets, envelope, band, noise, setup);
      if (analysis.safe_share < 1 && count_sines(targets, bands, band, setup.tables) == 0)
        levels.energy[band] *= analysis.safe_share;
      levels.weight[band] *= static_cast<float>(end - first);
    }
    targets.envelopes[envelope] = {log2_of(levels.energy, bands.count), levels.weight};
  }
}

void couple(ChannelTargets& left, ChannelTargets& right, const FrequencyTables& tables) {
  for (int envelope = 0; envelope < left.grid.envelopes; ++envelope) {
    couple_values(left.envelopes[envelope], right.envelopes[envelope],
                  tables.envelope_bands(left.grid.high_resolution[envelope]).count);
  }
  for (int floor = 0; floor < left.grid.noise_floors(); ++floor)
    couple_values(left.noise[floor], right.noise[floor], tables.noise.count);
}

}  // namespace sone::sbr
