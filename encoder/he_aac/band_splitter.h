// Splits one element's PCM into the core's signal at half the rate and the SBR payloads of the rest.
//
// Both come from one 64-band QMF analysis, or from the downmix of two: the downsampler is the 32-band synthesis of its
// lower half. Near a seam, the core's signal is the same from either side, and the envelopes end on the frame's edge.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "encoder/aac/core_coder.h"
#include "encoder/ps/stereo_encoder.h"
#include "encoder/sbr/element_encoder.h"

namespace sone::sbr {

class BandSplitter {
 public:
  static constexpr int kFrameSamples = kFrameSlots * dsp::kQmfBands;
  /// What a decoder's SBR tool adds to the core's delay (ISO/IEC 14496-3, 4.6.18).
  static constexpr int kDecoderDelaySamples = 962;
  static constexpr int kDelaySamples = 2 * aac::CoreCoder::kDelaySamples + kDecoderDelaySamples;

  using PayloadSink = std::function<void(int frame, std::span<const uint8_t> payload)>;

  /// What it needs of its segments so that the core gets what it needs.
  static Framing framing(const Framing& core);
  /// The least that `max_bytes` may be.
  static int least_bytes(const Setup& setup, int channels, bool parametric_stereo);

  /// `element` is one of the core's. With parametric stereo it stands for both channels of the input. The setup must
  /// outlive the splitter.
  BandSplitter(const Setup& setup, const aac::LayoutElement& element, bool parametric_stereo, const Framing& core,
               int max_bytes);

  /// Points the element's entries of `core_pcm` at planes that last until the next call. An LFE has no payloads.
  void split(const Segment& segment, std::span<const float*> core_pcm, const PayloadSink& sink);

 private:
  struct Channel {
    dsp::QmfAnalysis analysis{dsp::kQmfBands};
    dsp::QmfSynthesis downsampler{kCoreBands};
    dsp::AlignedVector<float> core_pcm;
  };

  void filter_frame(const Segment& segment, int frame);
  std::span<const uint8_t> encode_frame(const Segment& segment, int frame);

  aac::LayoutElement element_;
  int frames_before_;
  int frames_after_;
  int max_bytes_;
  int max_stereo_bytes_;
  std::vector<Channel> channels_;
  std::unique_ptr<ps::StereoEncoder> stereo_;
  ElementEncoder encoder_;
};

}  // namespace sone::sbr
