// Parametric stereo: one QMF matrix to two (ISO/IEC 14496-3, 8.6.4 and Annex 8.A).
#pragma once

#include <array>

#include "codec/ps/decorrelator.h"
#include "decoder/ps/mixer.h"
#include "decoder/ps/parameter_decoder.h"

namespace sone::ps {

class StereoDecoder {
 public:
  explicit StereoDecoder(int slots) : slots_(slots) {}

  /// `mono` holds the frame's slots, then the lowest bands of kHybridReach more. It is silent from `qmf_bands` up.
  void upmix(const dsp::QmfSlot* mono, int qmf_bands, const FrameParameters& frame);
  /// The latest frame's left (0) or right (1) slots.
  const dsp::QmfSlot* output(int channel) const { return output_[channel].data(); }
  bool operator==(const StereoDecoder&) const = default;

 private:
  int slots_;
  int last_qmf_bands_ = 0;
  int processed_qmf_bands_ = 0;  // also those of the frame before, whose envelopes may reach into this one
  HybridAnalysis analysis_;
  Decorrelator decorrelator_{kLayout20};
  Mixer mixer_;
  std::array<HybridSlot, kMaxSlots> decorrelated_;
  std::array<std::array<dsp::QmfSlot, kMaxSlots>, 2> output_;
};

}  // namespace sone::ps
