// One channel of SBR, from the core's samples to the full range of QMF bands (ISO/IEC 14496-3, 4.6.18.5).
#pragma once

#include <array>

#include "codec/dsp/qmf.h"
#include "codec/scratch.h"
#include "decoder/sbr/hf_adjuster.h"

namespace sone::sbr {

class ChannelDecoder {
 public:
  /// `slots` QMF slots a frame.
  ChannelDecoder(int slots, dsp::QmfKind kind)
      : slots_(slots),
        delay_slots_(kind == dsp::QmfKind::low_delay ? 0 : kEnvelopeDelaySlots),
        analysis_(kCoreBands, kind),
        adjuster_(kind) {}

  /// For a frame with SBR data.
  void replicate(const float* core, const ChannelParameters& parameters, const FrameSetup& setup);
  /// For a frame without: the core's bands, as much delayed.
  void pass_through(const float* core);

  // See ElementDecoder.
  void keep_phases_of(const ChannelDecoder& model);
  void skip(int64_t frames) { first_slot_ += frames * slots_; }

  /// The latest frame's slots, followed by kEnvelopeDelaySlots more in which the core's bands are final.
  const dsp::QmfSlot* output() const { return output_.data(); }
  bool operator==(const ChannelDecoder&) const = default;

 private:
  static constexpr int kMaxSlots = kSlotsPerTimeSlot * kMaxTimeSlots;
  static constexpr int kHistorySlots = kEnvelopeDelaySlots + kPredictorOrder;

  const dsp::QmfSlot* low_band() const { return &low_[kPredictorOrder]; }
  void analyse(const float* core, int kx);
  void start_output(int kept_slots);

  int slots_;
  int delay_slots_;
  int64_t first_slot_ = 0;  // of the next frame, in the stream
  dsp::QmfAnalysis analysis_;
  ChirpFactors chirp_;
  HfAdjuster adjuster_;
  int kx_ = kCoreBands;
  int overhang_slots_ = 0;  // of the last frame's envelopes into this one
  std::array<dsp::QmfSlot, kHistorySlots + kMaxSlots> low_;
  std::array<dsp::QmfSlot, kMaxSlots + kEnvelopeDelaySlots> output_;
  Scratch<Predictors> predictors_;
};

}  // namespace sone::sbr
