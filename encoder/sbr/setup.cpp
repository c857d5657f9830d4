#include "encoder/sbr/setup.h"

#include <algorithm>
#include <cmath>

#include "codec/sbr/parameters.h"
#include "encoder/chain/settings.h"
#include "psycho/scales.h"

namespace sone::sbr {
namespace {

constexpr double kReferenceBpsPerChannel = 20000;
constexpr int kFreqFieldValues = 16;  // of bs_start_freq and bs_stop_freq
/// The limiter guards against envelopes that were chosen blindly; here it would only take away wanted energy.
constexpr int kNoLimiter = 3;
/// bs_freq_scale of 12 and of 10 bands an octave. The first is illegal with a low crossover.
constexpr std::array kFreqScales = {1, 2};

/// Decoders differ on a sixth patch, and on the bands that a dropped last patch leaves.
bool is_portable(const FrequencyTables& tables) {
  const Patch& last = tables.patches().back();
  return tables.patch_count <= kMaxLegalPatches && last.target + last.width == tables.k2;
}

struct Range {
  double crossover_hz;
  double stop_hz;
  bool stop_is_limit;  ///< It may be passed only if no header stays below it.
};

/// How far a header's range is from the wanted one, in octaves. An error in the crossover weighs far more than one in
/// the stop frequency.
double distance_from(const Range& wanted, const FrequencyTables& tables, double band_hz) {
  constexpr double kCrossoverImportance = 3;
  constexpr double kLimitImportance = 1000;
  const double stop_octaves = std::log2(tables.k2 * band_hz / wanted.stop_hz);
  return kCrossoverImportance * std::abs(std::log2(tables.kx * band_hz / wanted.crossover_hz)) +
         (wanted.stop_is_limit && stop_octaves > 0 ? kLimitImportance : 1) * std::abs(stop_octaves);
}

/// `bandwidth_hz` is 0 if it is left open.
Range wanted_range(const Tuning& tuning, float richness, int bandwidth_hz) {
  constexpr double kHighestStopHz = 20000;
  constexpr double kLargestCoreShare = 0.75;
  const double usual_stop_hz =
      std::min<double>(kHighestStopHz, tuning.sbr_stop_hz * std::pow(richness, tuning.sbr_stop_growth));
  const double stop_hz = bandwidth_hz > 0 ? bandwidth_hz : usual_stop_hz;
  const double crossover_hz = tuning.sbr_crossover_hz * std::pow(richness, tuning.sbr_crossover_growth);
  return {std::min(crossover_hz, kLargestCoreShare * stop_hz), stop_hz, bandwidth_hz > 0};
}

/// The threshold of hearing is put far too low on purpose: a replicated band is cheap, and a hole in it is not.
void describe_bands(Setup& setup) {
  constexpr double kLossAt16KhzDb = 8;
  constexpr double kLossExponent = 3.6;  // as in Terhardt's curve
  const Tuning& tuning = setup.tuning;
  const double bits_per_bark = tuning.sbr_precision_bits * std::pow(setup.richness, tuning.sbr_precision_growth) *
                               setup.time_base.slots_per_time_slot() / kSlotsPerTimeSlot;
  const double band_hz = setup.qmf_band_hz();
  for (int k = setup.tables.kx; k < setup.tables.k2; ++k) {
    setup.precision[k] =
        static_cast<float>(bits_per_bark * (psycho::bark((k + 1) * band_hz) - psycho::bark(k * band_hz)));
    const double treble_loss_db = kLossAt16KhzDb * std::pow((k + 0.5) * band_hz / 16000, kLossExponent);
    setup.quiet_energy[k] = kLowestEnergy * static_cast<float>(std::pow(10, treble_loss_db / 10));
  }
  for (const Patch& patch : setup.tables.patches()) {
    for (int i = 0; i < patch.width; ++i) setup.source[patch.target + i] = static_cast<uint8_t>(patch.source + i);
  }
}

/// Ordinary SBR waits for the next frame. In AAC-ELD the core comes out half a frame late, and one slot more if it was
/// downsampled, so the envelopes are that much older than the newest input (ISO/IEC 14496-3, 4.6.19 and 4.6.20).
int count_lead_slots(const EncoderConfig& config, TimeBase time_base) {
  if (!time_base.is_low_delay) return time_base.qmf_slots();
  return (time_base.time_slots + 1) / 2 + samples_per_core_sample(config) - 1;
}

}  // namespace

SetupCatalogue::SetupCatalogue(const EncoderConfig& config, const Tuning& tuning) : bandwidth_hz_(config.bandwidth_hz) {
  common_.tuning = tuning;
  common_.rate_hz = 2 * core_rate_hz(config);
  common_.time_base = time_base_of(core_frame_length(config));
  common_.has_crc = config.aac.sbr_crc;
  common_.lead_slots = count_lead_slots(config, common_.time_base);
  const int output_bands = kCoreBands * samples_per_core_sample(config);

  Header header;
  header.amp_res = AmpRes::db_1_5;
  header.adjuster.limiter_gains = kNoLimiter;
  SpectrumSettings& spectrum = header.spectrum;
  spectrum.noise_bands = 1;
  for (const int freq_scale : kFreqScales) {
    spectrum.freq_scale = freq_scale;
    for (spectrum.start_freq = 0; spectrum.start_freq < kFreqFieldValues; ++spectrum.start_freq) {
      for (spectrum.stop_freq = 0; spectrum.stop_freq < kFreqFieldValues; ++spectrum.stop_freq) {
        const Result<FrequencyTables> tables = make_frequency_tables(header, common_.rate_hz);
        if (tables && is_portable(*tables) && tables->k2 <= output_bands) entries_.push_back({header, *tables});
      }
    }
  }
}

Setup SetupCatalogue::setup_for(double bps_per_channel) const {
  Setup setup = common_;
  setup.richness = static_cast<float>(bps_per_channel / kReferenceBpsPerChannel);
  const Range wanted = wanted_range(setup.tuning, setup.richness, bandwidth_hz_);
  const Entry& nearest = *std::ranges::min_element(
      entries_, {}, [&](const Entry& entry) { return distance_from(wanted, entry.tables, setup.qmf_band_hz()); });
  setup.header = nearest.header;
  setup.tables = nearest.tables;
  describe_bands(setup);
  return setup;
}

}  // namespace sone::sbr
