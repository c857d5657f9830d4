// Every encoder is a chain of four stages, which each frame passes through:
//
//   analyse    makes the spectra and masks of the frames in view, as functions of the samples alone;
//   decide     picks the frame's windows, lambda and stereo modes from what is in view;
//   quantise   may be tried at several lambdas, and leaves no trace;
//   commit     writes the packet, and alone changes history: the reservoir, hysteresis and predictors.
//
// A live stream is one endless segment, with the next frame in view unless its delay is low. A file is cut into
// segments at fixed frame numbers, and all of a segment is in view. Each is coded from the PCM around it and the
// loudness so far, so on any number of threads with the same result. Whatever a decoder carries across a seam (the
// window's slope and shape, SBR's grid, the bit reservoir's level) is either pinned there, or is a function of the
// nearby PCM that both sides compute alike.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "codec/fixed_list.h"
#include "encoder/chain/loudness.h"
#include "encoder/chain/packet_queue.h"
#include "encoder/chain/sliding_planes.h"

namespace sone {

using AncillaryData = FixedList<uint8_t, 255>;

/// The frames that a chain codes in one run. Frame f starts at sample f * frame_length.
struct Segment {
  /// It reaches Framing::history before the frame that is being coded, and Framing::lookahead past the end of that
  /// frame if live, or else of the segment. It has zeros where the input has no samples.
  const Pcm* pcm = nullptr;
  int64_t first_frame = 0;
  std::optional<int64_t> end_frame{};  ///< None if live.
  bool is_last = false;
  /// The end of the live look-ahead is extrapolated, so what was made of it must be made again for the next frame.
  bool lookahead_is_guessed = false;
  const Loudness* loudness = nullptr;        ///< It changes while a live stream runs.
  int live_frames_ahead = 1;                 ///< As in Framing.
  const AncillaryData* ancillary = nullptr;  ///< If live: the caller's bytes for the frame that is being coded.

  std::span<const uint8_t> ancillary_bytes() const {
    return ancillary != nullptr ? std::span<const uint8_t>(*ancillary) : std::span<const uint8_t>();
  }
  bool is_live() const { return !end_frame; }
  bool contains(int64_t frame) const { return frame >= first_frame && (is_live() || frame < *end_frame); }
  /// The view starts one frame before the segment and ends one after it, since neighbours share a window's slope.
  int64_t first_in_view() const { return first_frame - 1; }
  int64_t last_in_view(int64_t coded_frame) const { return end_frame.value_or(coded_frame + live_frames_ahead); }
  /// How many frames are in view at once.
  size_t view_size() const { return static_cast<size_t>(last_in_view(first_frame) - first_in_view() + 1); }
};

/// One thread's working memory, and the history of the segment that it is coding.
class Chain {
 public:
  virtual ~Chain() = default;

  /// Forgets earlier segments. The PCM need not be there yet. No later call on the segment allocates.
  virtual void start(const Segment& segment) = 0;
  /// Appends the packet of the segment's next frame, which is number `frame`.
  virtual void code_frame(int64_t frame, PacketQueue& packets) = 0;

  // Only live, and `frame` is the next to be coded.

  /// Follows a successful FormatEncoder::change_rate().
  virtual void adopt_rate(int64_t /*frame*/) {}
  /// Makes the frame's packet need nothing of the packets before it.
  virtual void prepare_join_point() {}
};

}  // namespace sone
