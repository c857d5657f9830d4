// Splits one element's PCM into the core's signal at half the rate and the SBR payloads of the rest.
//
// Both come from one 64-band QMF analysis, or from the downmix of two: the downsampler is the 32-band synthesis of its
// lower half. Near a seam, the core's signal is the same from either side, and the envelopes end on the frame's edge.
// AAC-ELD has low-delay banks in their place, and at single rate no downsampler.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "encoder/aac/core_method.h"
#include "encoder/he_aac/stream_plan.h"
#include "encoder/ps/stereo_encoder.h"
#include "encoder/sbr/element_encoder.h"

namespace sone::he_aac {

class BandSplitter {
 public:
  /// Filtering frame f makes a frame of the core's signal from here on,
  static int64_t core_start(const StreamPlan& plan, int64_t frame);
  /// and reads a frame of the input from here on.
  static int64_t input_start(const StreamPlan& plan, int64_t frame);
  /// So many frames must be filtered before the core's signal is the same as if all earlier ones had been.
  static int settling_frames(bool with_ps);

  /// `element` is one of the core's. With parametric stereo it stands for both channels of the input. `setup` is the
  /// one in force. It and the plan must outlive the splitter.
  BandSplitter(const StreamPlan& plan, const sbr::Setup& setup, const aac::LayoutElement& element);

  /// `first_filtered` is the frame that will be filtered first.
  void start(int64_t first_filtered);
  /// Follows a change of the plan or of the setup in force.
  void adopt_setup(bool has_new_header);

  /// Writes the element's channels of `core`.
  void filter(const Pcm& input, int64_t frame, Pcm& core);
  /// The payload of the frame before the one that was filtered last, or in AAC-ELD of that frame itself. An LFE has
  /// none. The splitter adds its limit and any stereo data to `request`.
  void encode(sbr::FrameRequest request, aac::SbrPayload& payload);

 private:
  struct Channel {
    dsp::QmfAnalysis analysis;
    dsp::QmfSynthesis downsampler;
  };

  const StreamPlan& plan_;
  const sbr::Setup& setup_;
  aac::LayoutElement element_;
  int max_bytes_ = 0;
  int max_stereo_bytes_ = 0;
  int64_t first_filtered_ = 0;
  std::vector<Channel> channels_;
  std::unique_ptr<ps::StereoEncoder> stereo_;
  sbr::ElementEncoder encoder_;
};

}  // namespace sone::he_aac
