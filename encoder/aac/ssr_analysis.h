// The SSR profile's filterbank: the PQF, gain control and four small transforms (ISO/IEC 13818-7, C.2).
#pragma once

#include <array>
#include <optional>
#include <span>

#include "codec/aac/filterbank.h"
#include "codec/aac/pqf.h"
#include "encoder/aac/gain_detector.h"
#include "psycho/masking.h"

namespace sone::aac {

/// It keeps nothing from one frame to the next. The gain control points of a region depend only on the samples around
/// it, so the two frames that share a region agree, in whatever order they are transformed.
class SsrAnalysis {
 public:
  /// The mean square of its lines over that of the ordinary filterbank's: a quarter of the power in a quarter of the
  /// length.
  static constexpr double kLineGain = 1.0 / (kPqfBands * kPqfBands);
  /// How far split() reads past a frame's window. It also reads up to a frame before it.
  static constexpr int kLookahead = kPqfBands * kGainStepLength * kGainLookaheadSteps + kPqfDelay;

  SsrAnalysis(const StreamParameters& parameters, const psycho::MaskingModel& model, bool control_gain);

  /// Takes the two frames of samples under each channel's window; null for no second channel. The channels share the
  /// gain control that it returns, so that joint stereo still works.
  std::optional<GainControl> split(std::array<const float*, 2> pcm, WindowSequence sequence);
  void transform(int channel, Window window, float* spectrum);
  /// Corrects the weights of one window's bands: the decoder's gain also moves their noise in time.
  void reweigh(int window, const psycho::Mask& mask, const psycho::NoiseProfile& profile, float* weights,
               int sfbs) const;

 private:
  static constexpr int kHistory = kGainHistorySteps * kGainStepLength;
  static constexpr int kSpanFrames = 3;
  using Samples = std::array<float, kSpanFrames * kPqfBandLength>;  // the window's start at kHistory

  /// Also sets the band's gain function.
  GainControl::Windows control_band(int band, size_t channels);

  StreamParameters parameters_;
  const psycho::MaskingModel& model_;
  bool control_gain_;
  Filterbank filterbank_{kPqfBandLength};

  WindowSequence sequence_ = WindowSequence::only_long;
  std::array<std::array<Samples, kPqfBands>, 2> samples_;
  std::array<GainFunction::Values, kPqfBands> gains_;
};

}  // namespace sone::aac
