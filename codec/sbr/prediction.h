// Second-order linear prediction along time in each QMF band (ISO/IEC 14496-3, 4.6.18.6.2). The decoder whitens its
// patches with it; the encoder measures tonality.
#pragma once

#include "codec/dsp/qmf.h"
#include "codec/sbr/frame.h"

namespace sone::sbr {

inline constexpr int kPredictorOrder = 2;

/// The error of the prediction is x(l) + alpha0 x(l - 1) + alpha1 x(l - 2). Both are 0 where either would be huge.
struct Predictors {
  dsp::QmfSlot alpha0;
  dsp::QmfSlot alpha1;
  dsp::QmfRow energy{};      ///< Of the slots that were predicted.
  dsp::QmfRow residual{};    ///< The part of that energy which prediction leaves.
  dsp::QmfRow reflection{};  ///< The real part of the first reflection coefficient, within -1..1.
};

/// Fits the lowest `bands` bands over `count` slots by the covariance method. It reads two slots before `first` too.
void fit_predictors(const dsp::QmfSlot* first, int count, int bands, Predictors& predictors);

/// How much of the predictor each noise band's patch gets: it follows bs_invf_mode, smoothed over frames.
class ChirpFactors {
 public:
  /// Once a frame.
  void update(const InvfModes& modes, int noise_bands);
  float operator[](int noise_band) const { return factors_[noise_band]; }
  bool all_zero() const { return factors_ == decltype(factors_){}; }
  bool operator==(const ChirpFactors&) const = default;

 private:
  InvfModes modes_{};
  std::array<float, kMaxNoiseBands> factors_{};
};

}  // namespace sone::sbr
