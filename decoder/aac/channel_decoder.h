// One channel's way from its individual_channel_stream to samples (ISO/IEC 13818-7, 1.2).
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "codec/aac/filterbank.h"
#include "codec/aac/frame.h"
#include "codec/aac/predictor.h"
#include "codec/dsp/aligned.h"
#include "decoder/aac/concealment.h"
#include "decoder/aac/long_term_prediction.h"
#include "decoder/aac/range_control.h"
#include "decoder/aac/ssr_synthesis.h"
#include "sone/decoder.h"

namespace sone::aac {

/// What the channels of a stream share.
struct CoreContext {
  CoreContext(const StreamParameters& stream, const DecoderConfig& config);

  const Bands& bands(const ChannelStream& stream) const { return parameters.bands(stream.info.window_sequence); }

  StreamParameters parameters;
  DecoderConfig options;
  Filterbank filterbank;
};

/// The stages are called in the order of their declaration. Between them, the tools that join channels work on
/// spectrum().
class ChannelDecoder {
 public:
  /// Dynamic range control is left to the caller unless `range_control_in_spectrum` is set.
  ChannelDecoder(CoreContext& context, bool range_control_in_spectrum);

  void dequantise(const ChannelStream& stream);
  /// The Main profile's prediction.
  void predict(const ChannelStream& stream);
  void predict_long_term(const ChannelStream& stream);
  void shape_noise(const ChannelStream& stream);
  /// Fills samples(). If the spectrum is too loud for any real signal, it mutes the frame and returns false.
  bool synthesise(const ChannelStream& stream);

  /// Fills samples() for a lost frame. `next`, unless it is null, has the spectrum of the frame after it.
  void conceal(uint64_t seed, const ChannelDecoder* next);

  float* spectrum() { return spectrum_.data(); }
  const float* spectrum() const { return spectrum_.data(); }
  /// With full scale at kFullScale.
  const float* samples() const { return samples_.data(); }
  RangeControl& range_control() { return range_control_; }

 private:
  using Frame = std::array<float, kFrameLength>;

  std::span<float> lines() { return std::span(spectrum_).first(context_->parameters.frame_length); }
  void transform(const std::optional<GainControl>& gain_control);

  alignas(dsp::kVectorAlignment) Frame spectrum_{};
  alignas(dsp::kVectorAlignment) std::array<float, Filterbank::kMaxOverlap> overlap_{};
  alignas(dsp::kVectorAlignment) Frame samples_{};
  CoreContext* context_;
  Window window_;
  Concealment concealment_;
  RangeControl range_control_;
  bool range_control_in_spectrum_;
  // At most one of these, by the object type.
  std::unique_ptr<Predictor> predictor_;
  std::unique_ptr<LongTermPredictor> long_term_predictor_;
  std::unique_ptr<SsrSynthesis> ssr_;
};

}  // namespace sone::aac
