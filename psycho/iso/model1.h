// Psychoacoustic model 1 (ISO/IEC 11172-3, D.1).
//
// It splits a spectrum into tones and bands of noise, lets each mask its neighbours with slopes that depend on its
// level, and adds the results up. The standard has tables for three sample rates; others follow the same rules.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "psycho/iso/spectrum.h"

namespace sone::psycho::iso {

/// One for each subband of the polyphase filterbank.
using SubbandValues = std::array<float, 32>;

class Model1 {
 public:
  /// The level of a sine at full scale.
  static constexpr float kFullScaleDb = 96;

  /// A row of ISO/IEC 11172-3, Table D.1.
  struct Line {
    int k;  ///< Of the FFT.
    float bark;
    float quiet_db;
    float threshold_db;  ///< LTg, after analyse().
  };

  struct Masker {
    int k;
    float level_db;
    bool is_tonal;
  };

  /// Layer I has an FFT of 512 samples; the others have one of 1024.
  Model1(int layer, int sample_rate_hz, int bitrate_bps_per_channel);

  /// Steps 1 and 3 to 7, for the samples around `centre`, with full scale at kFullScale.
  void analyse(const float* centre);
  /// Steps 2, 8 and 9, in dB. `scf_max` has each subband's largest scalefactor, with full scale at 1.
  SubbandValues signal_to_mask_db(const SubbandValues& scf_max) const;

  std::span<const Line> lines() const { return lines_; }
  /// Those that decimation left.
  std::span<const Masker> maskers() const { return maskers_; }

 private:
  const Line& line_near(int k) const { return lines_[nearest_line_[k]]; }
  void find_tonal_components();
  void find_non_tonal_components();
  void decimate_maskers();
  void add_up_thresholds();

  HannFft fft_;
  std::vector<Line> lines_;
  std::vector<size_t> nearest_line_;  // by k
  std::vector<int> band_tops_;        // the last k of each critical band

  Spectrum spectrum_;
  std::vector<float> level_db_;  // X(k)
  std::vector<float> residue_;   // the power that no tonal component has claimed
  std::vector<Masker> maskers_;
};

}  // namespace sone::psycho::iso
