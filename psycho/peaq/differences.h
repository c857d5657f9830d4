// How one frame of one channel differs between two ears (ITU-R BS.1387-1, Annex 2, 3.1 and 4).
#pragma once

#include "psycho/peaq/ear.h"

namespace sone::peaq {

/// One frame's terms of the model output variables.
struct Differences {
  int reference_bandwidth_bins;
  int test_bandwidth_bins;

  BandArray noise_to_mask;
  float mean_noise_to_mask;
  float worst_noise_to_mask;

  float modulation_difference1;
  float modulation_difference2;  ///< Weighs added modulation above lost modulation.
  float modulation_weight;       ///< Falls as the reference nears the threshold of hearing.
  float noise_loudness_sone;
  float harmonic_structure;

  BandArray detection_exponent;  ///< A band's difference goes unnoticed with probability 2^-exponent.
  BandArray steps_above_threshold;
};

/// A listener gets used to a difference of level, and to a steady difference of spectrum (ITU-R BS.1387, Annex 2, 3.1).
struct Adaptation {
  BandArray reference_level;
  BandArray test_level;
  BandArray cross_power;
  BandArray reference_power;
  BandArray reference_correction;
  BandArray test_correction;
};

class Comparator {
 public:
  /// Takes every frame in turn.
  Differences compare(const Patterns& reference, const Patterns& test);

 private:
  Adaptation adaptation_{};
  dsp::RealFft lag_fft_{kErrorLags};
};

}  // namespace sone::peaq
