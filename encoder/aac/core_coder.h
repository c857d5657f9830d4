// Codes segments of PCM to raw_data_blocks: all of AAC-LC, and the core of HE-AAC.
#pragma once

#include <memory>
#include <span>

#include "encoder/aac/stream_plan.h"
#include "encoder/chain/format_encoder.h"

namespace sone::aac {

class CoreCoder : public SegmentCoder {
 public:
  /// Decoded samples that precede the first input sample.
  static constexpr int kDelaySamples = kFrameLength;

  /// `extensions` is empty, or has a fill element for each element of each frame, frame by frame. Those with a payload
  /// are written after their element and count towards the bitrate; with a silent core they must fit in a frame's
  /// allowance.
  virtual void encode(const Segment& segment, std::span<const FillElement> extensions, PacketQueue& packets) = 0;
  void encode(const Segment& segment, PacketQueue& packets) final { encode(segment, {}, packets); }
};

/// What a CoreCoder needs of its segments, in the core's samples.
Framing core_framing(const StreamPlan& plan);

/// The plan must outlive the coder.
std::unique_ptr<CoreCoder> make_core_coder(const StreamPlan& plan);

}  // namespace sone::aac
