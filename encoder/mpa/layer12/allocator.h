// What the Layer I and II encoder asks of a way to share out a frame's bits.
#pragma once

#include "codec/mpa/layer12_frame.h"
#include "encoder/chain/chain.h"
#include "encoder/mpa/layer12/stream_plan.h"
#include "encoder/search/band_cost.h"

namespace sone::mpa::layer12 {

/// A frame's subband samples are centred this many samples before the middle of the frame's own PCM.
inline constexpr int kAnalysisLagSamples = 240;

/// One frame's, with full scale at kFullScale.
struct SubbandSamples {
  alignas(dsp::kVectorAlignment) Slot slots[2][kMaxSlotsPerFrame];
};

/// Its plan must outlive it, and may change between frames.
class Allocator {
 public:
  /// How far before a segment an allocator may read PCM.
  static constexpr int kHistory = 3072;

  virtual ~Allocator() = default;

  virtual void start(const Segment& segment) = 0;
  /// Runs the model on a frame. Frames come in order, and before any other call about them.
  virtual void analyse(int64_t index) = 0;
  /// The bits of scalefactors and samples that a frame would take with the stream's header.
  virtual search::BitDemand demand(int64_t index, const SubbandSamples& samples) = 0;
  /// Fills a frame of which only the header is set, within `frame_bytes`.
  virtual void fill(int64_t index, const SubbandSamples& samples, int frame_bytes, Layer12Frame& frame) = 0;
  /// Takes the header of each frame as it is written.
  virtual void commit(const Header& /*header*/) {}
};

/// How far past a frame's end an allocator may read PCM: to the reach of the mask, which Layer I shares with up to two
/// later frames.
inline int lookahead_samples(const Header& header) {
  constexpr int kMaskSamples = kMaxSlotsPerFrame * kSubbands;
  return kMaskSamples / 2 - kAnalysisLagSamples + kMaskSamples - header.samples_per_frame();
}

/// What a frame has left for scalefactors and samples: adb of ISO/IEC 11172-3, C.1.5.1.6, with no ancillary data.
inline int available_bits(const Header& header, int frame_bytes) {
  return 8 * (frame_bytes - header.audio_data_offset()) - SubbandLayout(header).allocation_bits();
}

/// The stereo modes that a frame may choose: intensity stereo from subband 4, 8, 12 or 16 up, or none.
inline constexpr int kNoIntensity = 4;

inline Header with_stereo_choice(Header header, int choice) {
  if (header.mode != Mode::joint_stereo) return header;
  header.mode = choice == kNoIntensity ? Mode::stereo : Mode::joint_stereo;
  header.mode_extension = choice % kNoIntensity;
  return header;
}

/// Whether a frame with this header has room for its allocation, and a bound that leaves a subband to share.
inline bool is_possible(const Header& header, int frame_bytes) {
  const SubbandLayout layout(header);
  return available_bits(header, frame_bytes) >= 0 &&
         (header.mode != Mode::joint_stereo || layout.bound < layout.sblimit);
}

}  // namespace sone::mpa::layer12
