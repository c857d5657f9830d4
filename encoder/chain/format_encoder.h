// What each format's encoder offers to the pipeline.
//
// A stream is cut into segments at fixed frame numbers, and each is coded knowing nothing but the PCM around it. So
// segments can be coded on any number of threads with the same result. Whatever a decoder carries across a seam
// (window shape and sequence, SBR's grid, the bit reservoir's level) is either pinned there or is a function of the
// nearby PCM that both sides compute alike.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "encoder/chain/packet_queue.h"
#include "sone/encoder.h"

namespace sone {

struct Segment {
  int64_t first_frame = 0;
  int frames = 0;
  bool is_last = false;
  /// One plane a channel, in WAV order, with full scale at kFullScale. pcm[c][0] is input sample number
  /// first_frame * frame_length. The planes reach Framing::history before that and Framing::lookahead past the
  /// segment's end, with zeros where the input has no samples.
  std::span<const float* const> pcm;
};

struct Framing {
  int history = 0;    ///< In samples.
  int lookahead = 0;  ///< In samples.
  /// Longer segments lose less at their seams, and cost memory and latency. The last one may be up to a quarter longer.
  int frames_per_segment = 0;
  /// The coder carries state across seams, so one coder gets all segments, in order.
  bool sequential = false;

  int max_frames_per_segment() const { return frames_per_segment + frames_per_segment / 4; }
};

/// One thread's working memory.
class SegmentCoder {
 public:
  virtual ~SegmentCoder() = default;

  /// Appends one packet for each frame. The result must not depend on the segments that this coder has seen before.
  virtual void encode(const Segment& segment, PacketQueue& packets) = 0;
};

/// One stream's settings, checked and resolved.
class FormatEncoder {
 public:
  virtual ~FormatEncoder() = default;

  virtual const EncoderInfo& info() const = 0;
  virtual Framing framing() const = 0;
  virtual std::unique_ptr<SegmentCoder> make_coder() const = 0;

  /// Gets every segment's packets in order, on the caller's thread, and passes them on. A format whose frames share
  /// bytes, like Layer III, lays them out here, and may hold some back until the last segment.
  virtual void assemble(PacketQueue& coded, bool /*is_last*/, PacketQueue& finished) {
    while (const auto packet = coded.pop()) finished.push(*packet);
  }
};

}  // namespace sone
