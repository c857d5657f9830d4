// What the Layer I and II encoder asks of a way to share out a frame's bits.
#pragma once

#include <cmath>

#include "codec/mpa/layer12_frame.h"
#include "encoder/chain/format_encoder.h"
#include "encoder/mpa/layer12/tuning.h"
#include "encoder/search/rate_control.h"

namespace sone::mpa::layer12 {

/// A frame's subband samples are centred this many samples before the middle of the frame's own PCM.
inline constexpr int kAnalysisLagSamples = 240;

/// One frame's, with full scale at kFullScale.
struct SubbandSamples {
  alignas(dsp::kVectorAlignment) Slot slots[2][kMaxSlotsPerFrame];
};

struct AllocatorSettings {
  Header header;  ///< The stream's. If its mode is joint_stereo, each frame chooses that or stereo.
  int subbands;   ///< None from this one up is coded.
  EncoderConfig config;
  Tuning tuning;
};

class Allocator {
 public:
  /// How far before and after a segment an allocator may read PCM.
  static constexpr int kReachSamples = 3072;

  virtual ~Allocator() = default;

  /// Comes before the calls for a segment's frames, whose `index` counts from its start.
  virtual void begin(const Segment& segment) = 0;
  /// The bits of scalefactors and samples that a frame would take with the stream's header.
  virtual search::BitDemand demand(int index, const SubbandSamples& samples) = 0;
  /// Fills a frame of which only the header is set, within `frame_bytes`. Frames come in order.
  virtual void fill(int index, const SubbandSamples& samples, int frame_bytes, Layer12Frame& frame) = 0;
};

/// The lambda of a constant quality. Distortion is counted by 1152 samples, so a higher rate must count it for less.
inline float log2_lambda_for(float quality, int sample_rate_hz) {
  constexpr float kAacFramesPerSecond = 44100.0F / 1024;
  return search::log2_lambda_of_quality(quality) +
         std::log2(static_cast<float>(sample_rate_hz) / 1152 / kAacFramesPerSecond);
}

/// What a frame has left for scalefactors and samples: adb of C.1.5.1.6, with no ancillary data.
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
