// The Main profile's backward-adaptive predictors (ISO/IEC 13818-7, clause 13).
#pragma once

#include <array>
#include <span>

#include "codec/aac/frame.h"

namespace sone::aac {

/// One channel's second-order lattice predictors, one for each line. Encoder and decoder run the same ones on the same
/// reconstructed values, so every step is rounded exactly as the standard says.
class Predictor {
 public:
  explicit Predictor(const StreamParameters& parameters);

  /// x_est: the prediction of the next long frame, for the lines below PRED_SFB_MAX.
  std::span<const float> estimate() const { return {estimate_.data(), static_cast<size_t>(lines_)}; }
  /// Adds the estimate to the prediction error in the bands that `stream` flags, adapts to the result, and carries
  /// out the frame's resets. It is called for every frame, after M/S and intensity stereo and before TNS.
  void reconstruct(const ChannelStream& stream, float* spectrum);
  void reset() { reset(0, lines_, 1); }

 private:
  static constexpr int kMaxLines = 672;
  using Lines = std::array<float, kMaxLines>;

  void adapt(const float* reconstructed);
  void reset(int first, int end, int step);

  Bands bands_;
  int band_count_;
  int lines_;
  // The state of the two lattice elements.
  std::array<Lines, 2> r_;
  std::array<Lines, 2> cor_;
  std::array<Lines, 2> var_;
  // What follows from it.
  Lines k1_;  // b k_1
  Lines estimate_;
};

}  // namespace sone::aac
