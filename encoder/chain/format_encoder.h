// What each format's encoder offers to a pipeline.
#pragma once

#include <memory>

#include "encoder/chain/chain.h"
#include "sone/encoder.h"

namespace sone {

struct Framing {
  int history = 0;    ///< In samples.
  int lookahead = 0;  ///< In samples.
  /// Longer segments lose less at their seams, and cost memory and latency. The last one may be up to a quarter longer.
  int frames_per_segment = 0;
  /// The chain carries state across seams, so one chain gets all segments, in order.
  bool sequential = false;
  /// The most packets of a live stream that FormatEncoder::assemble() holds back.
  int held_frames = 0;
  /// How many frames after the one that is being coded a live stream has in view: 1, or 0 for a low delay.
  int live_frames_ahead = 1;

  int max_frames_per_segment() const { return frames_per_segment + frames_per_segment / 4; }
};

/// One stream's settings, checked and resolved. It outlives its chains, which refer to them.
class FormatEncoder {
 public:
  virtual ~FormatEncoder() = default;

  virtual const EncoderInfo& info() const = 0;
  virtual Framing framing() const = 0;
  virtual std::unique_ptr<Chain> make_chain() const = 0;

  /// For a live stream: takes its settings with another bitrate, quality or cap on the reservoir. It allocates only
  /// for an error, and then changes nothing.
  virtual Status change_rate(const EncoderConfig& config) = 0;
  /// The bits that every frame has for audio or ancillary data, beyond those that a silent frame takes.
  virtual int spare_frame_bits() const = 0;

  /// Gets the chains' packets in order, on the caller's thread, and passes them on. A format whose frames share bytes,
  /// like Layer III, lays them out here, and may hold some back.
  virtual void assemble(PacketQueue& coded, PacketQueue& finished) {
    while (const auto packet = coded.pop()) finished.push(*packet);
  }
  /// Passes on the packets that are held back. The next frame then has no bytes in earlier ones.
  virtual void release_held(PacketQueue& /*finished*/) {}
};

}  // namespace sone
