#include "encoder/sbr/setup.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "codec/sbr/parameters.h"
#include "psycho/scales.h"

namespace sone::sbr {
namespace {

constexpr double kReferenceBpsPerChannel = 20000;
constexpr int kFreqFieldValues = 16;  // of bs_start_freq and bs_stop_freq

/// Decoders differ on a sixth patch, and on the bands that a dropped last patch leaves.
bool is_portable(const FrequencyTables& tables) {
  const Patch& last = tables.patches().back();
  return tables.patch_count <= kMaxLegalPatches && last.target + last.width == tables.k2;
}

/// Takes the legal range nearest to the wanted one. The crossover matters far more than the stop frequency.
void choose_range(double crossover_hz, double stop_hz, Setup& setup) {
  constexpr double kCrossoverImportance = 3;
  const auto octaves_off = [&](int band, double hz) {
    return std::abs(std::log2(band * double{setup.qmf_band_hz()} / hz));
  };
  double least_distance = std::numeric_limits<double>::infinity();
  Header header = setup.header;
  for (header.spectrum.start_freq = 0; header.spectrum.start_freq < kFreqFieldValues; ++header.spectrum.start_freq) {
    for (header.spectrum.stop_freq = 0; header.spectrum.stop_freq < kFreqFieldValues; ++header.spectrum.stop_freq) {
      const Result<FrequencyTables> tables = make_frequency_tables(header, setup.rate_hz);
      if (!tables || !is_portable(*tables)) continue;
      const double distance =
          kCrossoverImportance * octaves_off(tables->kx, crossover_hz) + octaves_off(tables->k2, stop_hz);
      if (distance >= least_distance) continue;
      least_distance = distance;
      setup.header = header;
      setup.tables = *tables;
    }
  }
}

void choose_header(const EncoderConfig& config, Setup& setup) {
  constexpr double kHighestStopHz = 20000;
  constexpr double kLargestCoreShare = 0.75;
  const Tuning& tuning = setup.tuning;
  setup.header.spectrum.freq_scale = static_cast<int>(tuning.sbr_x_scale);
  setup.header.spectrum.noise_bands = static_cast<int>(tuning.sbr_x_noise_bands);
  setup.header.amp_res = static_cast<AmpRes>(static_cast<int>(tuning.sbr_x_amp));
  setup.header.adjuster = {static_cast<int>(tuning.sbr_x_limbands), static_cast<int>(tuning.sbr_x_lim),
                           tuning.sbr_x_interpol > 0, tuning.sbr_x_smooth > 0};
  const double usual_stop_hz =
      std::min<double>(kHighestStopHz, tuning.sbr_stop_hz * std::pow(setup.richness, tuning.sbr_stop_growth));
  const double stop_hz = config.bandwidth_hz > 0 ? config.bandwidth_hz : usual_stop_hz;
  const double crossover_hz = tuning.sbr_crossover_hz * std::pow(setup.richness, tuning.sbr_crossover_growth);
  choose_range(std::min(crossover_hz, kLargestCoreShare * stop_hz), stop_hz, setup);
}

void describe_bands(Setup& setup) {
  const Tuning& tuning = setup.tuning;
  const double bits_per_bark = tuning.sbr_precision_bits * std::pow(setup.richness, tuning.sbr_precision_growth);
  const double band_hz = setup.qmf_band_hz();
  for (int k = setup.tables.kx; k < setup.tables.k2; ++k) {
    setup.precision[k] =
        static_cast<float>(bits_per_bark * (psycho::bark((k + 1) * band_hz) - psycho::bark(k * band_hz)));
    const double treble_loss_db = tuning.treble_loss_db * std::pow((k + 0.5) * band_hz / 16000, 3.6);
    setup.quiet_energy[k] = kLowestEnergy * static_cast<float>(std::pow(10, treble_loss_db / 10));
  }
  for (const Patch& patch : setup.tables.patches()) {
    for (int i = 0; i < patch.width; ++i) setup.source[patch.target + i] = static_cast<uint8_t>(patch.source + i);
  }
}

}  // namespace

Setup make_setup(const EncoderConfig& config, const Tuning& tuning, double bps_per_channel) {
  Setup setup;
  setup.tuning = tuning;
  setup.rate_hz = config.format.sample_rate_hz;
  setup.richness = static_cast<float>(bps_per_channel / kReferenceBpsPerChannel);
  choose_header(config, setup);
  describe_bands(setup);
  return setup;
}

}  // namespace sone::sbr
