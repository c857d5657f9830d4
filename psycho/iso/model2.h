// The steps of psychoacoustic model 2 (ISO/IEC 11172-3, D.2.4) that all its uses share.
//
// A line that the last two spectra predict well is a tone, and tones mask less than noise. Energy and predictability
// are summed in partitions of a third of a Bark, spread to their neighbours, and give each partition a threshold.
#pragma once

#include <span>
#include <vector>

#include "psycho/iso/spectrum.h"
#include "psycho/iso/tables.h"

namespace sone::psycho::iso {

/// The last three spectra of a series at equal steps.
class SpectrumHistory {
 public:
  explicit SpectrumHistory(int fft_size);

  /// Steps a to d, for the next samples.
  void advance(const float* centre);

  const HannFft& fft() const { return fft_; }
  /// By line, like the next.
  std::span<const float> energy() const { return energy_; }
  /// From 0 for a steady tone to 1. It is good from the third call on.
  std::span<const float> unpredictability() const { return unpredictability_; }

 private:
  HannFft fft_;
  Spectrum spectra_[3];  // newest first
  std::vector<float> energy_;
  std::vector<float> unpredictability_;
};

enum class Spreading {
  layers_1_2,  ///< ISO/IEC 11172-3, D.2.3
  steep,       ///< C.1.5.3.2.1, and ISO/IEC 13818-7, C.1.3
};

/// sprdngf: the share of energy at one Bark value that spreads to another.
double spreading_function(Spreading kind, double from_bark, double to_bark);

/// The table of `tables` for a sample rate. For a rate that has none, partitions made by the rule of step e take their
/// values from the nearest in Bark of the 44.1 kHz table.
std::vector<Partition> partitions_for(const std::span<const Partition> (&tables)[3], int sample_rate_hz, int fft_size);
/// One FFT line or a third of a critical band, whichever is wider, with only `lines` and `bval` set.
std::vector<Partition> partitions_by_rule(int sample_rate_hz, int fft_size);

class PartitionThresholds {
 public:
  /// `nmt_db` is the signal-to-mask ratio for noise that masks a tone.
  PartitionThresholds(std::vector<Partition> partitions, Spreading spreading, float nmt_db);

  /// Steps e to j.
  void compute(std::span<const float> line_energy, std::span<const float> unpredictability);

  std::span<const Partition> partitions() const { return partitions_; }
  /// e and nb, by partition.
  std::span<const float> energy() const { return energy_; }
  std::span<const float> threshold() const { return threshold_; }
  /// Step k: shares out each partition's value among its lines. Lines above the last partition get what its lines get.
  void spread_over_lines(std::span<const float> by_partition, std::span<float> by_line) const;

 private:
  std::vector<Partition> partitions_;
  float nmt_db_;
  std::vector<float> spreading_;  // [to][from], times rnorm
  std::vector<float> energy_;
  std::vector<float> weighted_unpredictability_;
  std::vector<float> threshold_;
};

}  // namespace sone::psycho::iso
