// The encoder's side of the Main profile's prediction (ISO/IEC 13818-7, C.4).
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/aac/predictor.h"
#include "encoder/aac/pricing.h"

namespace sone::aac {

/// Runs the decoder's predictors for one element, and takes their estimates out of the bands where that costs least.
///
/// A band is predicted only while every decoder must have the same state for it as the encoder. That is not so at the
/// start of a segment or at a join point, nor after noise substitution or intensity stereo, in which decoders differ.
/// It is so again once all the reset groups have had their turn, or after a short block.
class PredictionCoder {
 public:
  PredictionCoder(const StreamParameters& parameters, int channels);

  /// For a new segment or a join point.
  void reset();
  /// Whether no frame has been written since.
  bool is_fresh() const { return is_fresh_; }
  /// What is left to code, with the predictor data in its IcsInfo. It lasts until the next call.
  const ElementSpectrum& subtract(const ElementSpectrum& spectrum, const Pricing& pricing, float log2_lambda);
  /// Takes each frame as it was finally written.
  void update(const ChannelElement& element);

 private:
  void subtract_band(int sfb);
  void track_agreement(const ChannelElement& element);

  StreamParameters parameters_;
  std::vector<Predictor> predictors_;
  std::array<uint8_t, LongBandFlags().size()> resets_until_agreed_{};  // by band
  uint8_t next_reset_group_ = 1;
  int active_frames_since_reset_ = 0;
  bool is_fresh_ = true;
  ElementSpectrum error_;
};

}  // namespace sone::aac
