// PEAQ's FFT ear model: what one channel of one signal does to a listener (ITU-R BS.1387-1, Annex 2, 2.1 and 3.2).
//
// The power spectrum passes the outer and middle ear and is summed into quarter-Bark bands. With the ear's own noise
// added, each band excites its neighbours, the more so upwards and the louder it is, and the frames that follow it.
#pragma once

#include "codec/dsp/fft.h"
#include "psycho/peaq/tables.h"

namespace sone::peaq {

/// The ear's state after a frame.
struct Patterns {
  BinArray power;        ///< Before the outer ear.
  BinArray heard_power;  ///< After the middle ear.
  float older_energy;    ///< Of the samples in the frame's first half.
  float newer_energy;

  BandArray unsmeared;        ///< The excitation before it is spread over time.
  BandArray forward_masking;  ///< What remains of earlier frames.
  BandArray excitation;

  BandArray envelope;  ///< The unsmeared excitation to the power 0.3, which is roughly its loudness.
  BandArray mean_envelope;
  BandArray mean_envelope_change;  ///< Per second.
  BandArray modulation;
};

class Ear {
 public:
  Ear();

  /// Takes the next kFrameLength samples, which overlap the last by half.
  void listen(const float* samples);

  const Patterns& patterns() const { return patterns_; }
  /// The overall loudness of the last frame (ITU-R BS.1387, Annex 2, 3.3).
  double loudness_sone() const;

 private:
  dsp::RealFft fft_{kFrameLength};
  BandArray spread_of_unity_;
  Patterns patterns_{};
};

}  // namespace sone::peaq
