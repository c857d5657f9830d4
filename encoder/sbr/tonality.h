// Makes a patch as tonal as the original (3GPP TS 26.404): inverse filtering, noise floors and added sinusoids.
//
// What a second-order predictor foresees of a QMF band is its tonal share. A patch has that of its source band. Where
// it has too much, it is whitened and diluted with noise; where it lacks a strong tone, a sinusoid is added.
#pragma once

#include <array>
#include <cstdint>

#include "codec/sbr/prediction.h"
#include "encoder/sbr/setup.h"

namespace sone::sbr {

/// One frame's choices for one channel.
struct Texture {
  InvfModes invf_mode{};
  /// By noise band: the share of the output that should be added noise.
  std::array<float, kMaxNoiseBands> noise_share{};
  uint64_t add_harmonic = 0;
};

class TonalityTracker {
 public:
  /// Forgets all earlier frames.
  void restart() { *this = {}; }
  /// `predictors` are those of the original, up to k2.
  const Texture& update(const Predictors& predictors, const Setup& setup);

 private:
  void measure(const Predictors& predictors, const Setup& setup);
  void match_noise_band(int band, const dsp::QmfRow& energy, const Setup& setup);
  uint64_t find_missing_tones(const dsp::QmfRow& energy, const Setup& setup) const;

  bool started_ = false;
  dsp::QmfRow tonal_share_{};
  Texture texture_;
};

}  // namespace sone::sbr
