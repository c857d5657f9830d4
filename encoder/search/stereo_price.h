// The terms of the common cost (band_cost.h) for the signals of joint stereo, in Layer III and AAC.
//
// Joint stereo is priced by what it does to the left and the right channel, since their masks are what is known.
#pragma once

#include <array>

#include "encoder/search/band_cost.h"

namespace sone::search {

/// Mid/side stereo in which a decoder makes left and right as gain * (mid + side) and gain * (mid - side).
class MidSidePrice {
 public:
  /// A `caution` above 1 guards against noise that appears where the sound is not.
  MidSidePrice(float gain, float caution, const Tuning& tuning);

  /// Each channel gets the noise of both mid and side; this is exact when the two are equal.
  float weight(float left_weight, float right_weight) const { return scale_ * (left_weight + right_weight); }
  /// Sets `weight` and `cross_masker` of mid's or side's terms. `other_energy` is that of the other of the two.
  void fill(const float* left_weight, const float* right_weight, const float* other_energy, BandTerms& terms) const;

 private:
  float scale_;
  float cross_masking_;
};

/// The four signals that a pair can be coded as; a single channel has only the first.
enum Signal { kLeft, kRight, kMid, kSide, kSignals };

/// Each signal's energy in each band. Mid and side may have any common scale.
using PairEnergies = std::array<const float*, kSignals>;

template <class Sums>
PairEnergies energies_of(const std::array<Sums, kSignals>& sums) {
  return {sums[kLeft].energy.data(), sums[kRight].energy.data(), sums[kMid].energy.data(), sums[kSide].energy.data()};
}

/// The exponent of find_unmasking() at a frequency.
float unmasking_exponent_at(double hz, const Tuning& tuning);

/// Binaural unmasking: the factor, for each band, by which noise in a signal counts for more than the
/// channels' own masks say. It is 1 under diffuse sound. Under a coherent source it is large for noise that does not
/// come from there, such as side's under a centred voice, and down to 2^-exponent for noise that does.
struct Unmasking {
  std::array<BandValues, kSignals - 1> factors;  ///< Left and right have the same.

  const BandValues& of(Signal signal) const { return factors[signal == kLeft ? 0 : signal - 1]; }
};

/// For `count` bands.
void find_unmasking(const PairEnergies& energies, const float* exponents, int count, const Tuning& tuning,
                    Unmasking& unmasking);

/// How intensity stereo would code each band of a pair.
struct IntensityMix {
  BandValues product;  ///< The sum of left times right.
  /// The one signal that is coded is mix[0] * left + mix[1] * right.
  std::array<BandValues, 2> mix;
  /// A decoder makes each channel as gain * that signal.
  std::array<BandValues, 2> gain;
  /// The factor from find_unmasking() that the channels' weights have. The signal's own noise comes from where the
  /// sound does, and is spared it.
  BandValues unmasking;
};

/// The terms of the signal that intensity stereo codes, all but `substitution_price`. Its `fixed_noise` stands for what
/// the channels lose even without quantisation. `waveform_price` is the share of their waveform error that counts.
void fill_intensity_terms(const BandTerms& left, const BandTerms& right, const IntensityMix& mix, float waveform_price,
                          const Tuning& tuning, BandTerms& terms);

void scale_weights(const BandValues& factors, BandTerms& terms);

/// Copies one band's terms.
void copy_band(const BandTerms& from, int band, BandTerms& to);

}  // namespace sone::search
