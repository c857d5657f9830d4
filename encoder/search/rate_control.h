// Chooses each frame's lambda.
//
// Constant quality is constant lambda. At a constant bitrate, lambda stays as steady as the bit reservoir allows: the
// frames ahead are summed until no single lambda could keep the reservoir from both running dry and overflowing, and
// the lambda that lasts longest is taken. So the reservoir fills before a hard passage and drains before an easy one.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "encoder/search/band_cost.h"

namespace sone::search {

/// At this lambda a search must code nothing, so that a frame takes its fixed_bits at most.
inline constexpr float kLog2LambdaOfSilence = 60;

/// What EncoderConfig::quality means in every format.
constexpr float log2_lambda_of_quality(float quality) {
  constexpr float kMiddleLog2Lambda = -8.9F;
  constexpr float kLog2LambdaPerQuality = 0.72F;
  return kMiddleLog2Lambda - kLog2LambdaPerQuality * (quality - 5);
}

struct FrameDemand {
  BitDemand demand;
  int fixed_bits = 0;      ///< What the frame takes whatever lambda is.
  int allowance_bits = 0;  ///< What the channel delivers while it lasts; at least fixed_bits.
};

struct BufferModel {
  int capacity_bits = 0;
  int first_level_bits = 0;  ///< Before the segment.
  int last_level_bits = 0;   ///< After the segment it must be at least this full.
};

/// One segment's rate control.
class RateControl {
 public:
  explicit RateControl(int max_frame_bits) : max_frame_bits_(max_frame_bits) {}

  /// `frames` must last until the segment is coded.
  void begin(std::span<const FrameDemand> frames, const BufferModel& buffer);
  /// Constant quality: only max_frame_bits limits a frame.
  void begin(std::span<const FrameDemand> frames, float log2_lambda);

  /// Calls code(log2_lambda), which returns the next frame's bits, until they fit; the last call counts. With
  /// `refill`, it also tries again when many bits would be lost to padding. Returns the padding that the frame needs
  /// so that the reservoir does not overflow.
  template <class Code>
  int code_next(bool refill, Code code) {
    float log2_lambda = plan();
    int bits = code(log2_lambda);
    learn(log2_lambda, bits);
    if (refill && is_wasteful(log2_lambda, bits)) bits = code(log2_lambda = corrected(log2_lambda, bits, least_bits()));
    for (int attempt = 0; bits > most_bits() && log2_lambda < kLog2LambdaOfSilence; ++attempt) {
      bits = code(log2_lambda = coarser(log2_lambda, bits, attempt));
    }
    return commit(bits);
  }

  int level_bits() const { return level_bits_; }

 private:
  float plan() const;
  int most_bits() const;
  int least_bits() const;
  bool is_wasteful(float log2_lambda, int bits) const;
  float corrected(float log2_lambda, int bits, int wanted_bits) const;
  float coarser(float log2_lambda, int bits, int attempt) const;
  void learn(float log2_lambda, int bits);
  int commit(int bits);

  int max_frame_bits_;
  std::span<const FrameDemand> frames_;
  bool constant_quality_ = false;
  float constant_log2_lambda_ = 0;
  BufferModel buffer_;
  std::vector<int> needed_level_;  // after each frame, for the rest of the segment to be possible at all
  size_t next_ = 0;
  int level_bits_ = 0;
  float recent_real_bits_ = 0;  // with the next, calibrates the estimates
  float recent_estimated_bits_ = 0;
};

}  // namespace sone::search
