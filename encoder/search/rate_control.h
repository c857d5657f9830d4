// Chooses each frame's lambda.
//
// Constant quality is constant lambda. At a constant bitrate, lambda stays as steady as the bit reservoir allows: the
// frames ahead are summed until no single lambda could keep the reservoir from both running dry and overflowing, and
// the lambda that lasts longest is taken. So the reservoir fills before a hard passage and drains before an easy one.
// An average bitrate is the same with an imaginary reservoir that is seconds deep.
//
// A segment of a file must end at the seam's level. A live stream has no end, and sees little: it expects the frames
// beyond its view to be like the recent ones, and plans to have the reservoir at a fixed level after them.
#pragma once

#include "encoder/chain/chain.h"
#include "encoder/chain/ring.h"
#include "encoder/search/band_cost.h"
#include "sone/encoder_config.h"

namespace sone::search {

/// At this lambda a search must code nothing, so that a frame takes its fixed_bits at most.
inline constexpr float kLog2LambdaOfSilence = 60;

/// What EncoderConfig::quality means in every format.
constexpr float log2_lambda_of_quality(float quality) {
  constexpr float kMiddleLog2Lambda = -8.9F;
  constexpr float kLog2LambdaPerQuality = 0.72F;
  return kMiddleLog2Lambda - kLog2LambdaPerQuality * (quality - 5);
}

/// A format's side of the rate control.
struct RateRule {
  RateMode mode = RateMode::quality;
  float log2_lambda = 0;  ///< Of a constant quality.
  int max_frame_bits = 0;
  int allowance_bits = 0;  ///< About what the bitrate gives a frame.
  /// The reservoir of a constant bitrate, and whether a stream starts and may end with nothing in it.
  int capacity_bits = 0;
  bool starts_empty = false;
  /// Whether a frame is tried again when many bits would be lost to padding.
  bool refills = false;
};

struct FrameDemand {
  BitDemand demand;
  int fixed_bits = 0;      ///< What the frame takes whatever lambda is.
  int allowance_bits = 0;  ///< What the channel delivers while it lasts; at least fixed_bits.
};

/// One frame's way from its planned lambda to one that fits.
struct Attempt {
  float log2_lambda = 0;  ///< To be tried; in the end, the one that was taken.
  int least_bits = 0;     ///< Fewer need padding.
  int most_bits = 0;
  int bits = 0;  ///< Of the latest trial.
  int trials = 0;
  int overruns = 0;
  float planned_log2_lambda = 0;
  int planned_bits = 0;  ///< Of the first trial.
};

class RateControl {
 public:
  /// No frame is quantised more often.
  static constexpr int kMostTrials = 13;

  /// The tuning must outlive it.
  explicit RateControl(const Tuning& tuning) : tuning_(tuning) {}

  void start(const Segment& segment, const RateRule& rule);
  /// Changes the rule of a live stream. The frames in view must then be set again.
  void adopt(const RateRule& rule);
  /// Gives up the bits in the reservoir of a constant bitrate.
  void empty_reservoir();

  /// Brings a frame of the segment into view, or corrects what is expected of it.
  void set(int64_t frame, const FrameDemand& demand);
  /// For the next frame.
  Attempt plan() const;
  /// Takes the bits that the frame came to at attempt.log2_lambda. If they will not do, it sets another lambda.
  bool needs_retry(Attempt& attempt, int bits) const;
  /// Moves on to the next frame. Returns the padding that this one needs so that the reservoir does not overflow.
  int commit(const Attempt& attempt);

  int level_bits() const { return level_bits_; }

 private:
  /// The running mean of a live stream's frames.
  struct RecentFrames {
    void add(const FrameDemand& frame, float memory_frames);

    BitDemand demand;
    float fixed_bits = 0;
    float count = 0;
  };

  void set_rule(const RateRule& rule);
  int needed_level_bits() const;
  /// The real bits of recent frames over the estimated ones.
  float calibration() const { return recent_real_bits_ / recent_estimated_bits_; }
  float steady_log2_lambda() const;
  float corrected(const Attempt& attempt, int wanted_bits) const;

  const Tuning& tuning_;
  Segment segment_;
  RateRule rule_;
  int capacity_bits_ = 0;  // of the real or imaginary reservoir
  int goal_bits_ = 0;      // its level at the segment's end, or at the live horizon
  float horizon_frames_ = 0;

  Ring<FrameDemand> frames_;
  int64_t view_end_ = 0;

  int64_t next_ = 0;  // from here on, history
  int level_bits_ = 0;
  float recent_real_bits_ = 0;
  float recent_estimated_bits_ = 0;
  RecentFrames recent_;
};

}  // namespace sone::search
