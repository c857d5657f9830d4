// What follows from a bitrate in the SBR encoder: the header, and what an error in each band is worth.
#pragma once

#include <array>
#include <vector>

#include "codec/sbr/frequency_tables.h"
#include "codec/sbr/grid.h"
#include "encoder/sbr/tuning.h"
#include "sone/encoder_config.h"

namespace sone::sbr {

/// One value for each band of an envelope or noise floor.
using BandFloats = std::array<float, kMaxBands>;

/// The most time slots that a frame's decisions look at: its own, and half of the next frame's.
inline constexpr int kHorizon = kMaxTimeSlots * 3 / 2;

struct Setup {
  Tuning tuning;
  Header header;
  FrequencyTables tables;
  int rate_hz = 0;  ///< Twice the core's.
  TimeBase time_base;
  bool has_crc = false;
  /// How many QMF slots after a frame have been analysed when it is coded.
  int lead_slots = 0;
  /// The bitrate of one of the core's channels, over the one at which the constants of tuning.h hold.
  float richness = 1;
  /// By QMF band: the bits that a level error of 3 dB in one time slot is worth,
  dsp::QmfRow precision{};
  /// the subband energy at the threshold of hearing,
  dsp::QmfRow quiet_energy{};
  /// and the band that is patched to it.
  std::array<uint8_t, dsp::kQmfBands> source{};

  /// How many time slots a frame's decisions look at.
  int horizon() const { return time_base.is_low_delay ? time_base.time_slots : kHorizon; }
  float qmf_band_hz() const { return static_cast<float>(rate_hz) / (2 * dsp::kQmfBands); }
};

/// The setups that one stream can have.
class SetupCatalogue {
 public:
  /// For a configuration that has passed check_common_settings().
  SetupCatalogue(const EncoderConfig& config, const Tuning& tuning);

  /// It does not allocate.
  Setup setup_for(double bps_per_channel) const;

 private:
  struct Entry {
    Header header;
    FrequencyTables tables;
  };

  Setup common_;  // all that does not depend on the bitrate
  int bandwidth_hz_;
  std::vector<Entry> entries_;  // every range that is legal and that decoders agree on
};

/// The sum of a row over one band of a table.
inline float band_sum(const dsp::QmfRow& row, const BandTable& table, int band) {
  float sum = 0;
  for (int k = table[band]; k < table[band + 1]; ++k) sum += row[k];
  return sum;
}

}  // namespace sone::sbr
