#include "encoder/search/rate_control.h"

#include <algorithm>
#include <cmath>

namespace sone::search {
namespace {

/// How much of the calibration each frame keeps. Higher is steadier and slower to follow a change of material.
constexpr float kCalibrationMemory = 0.85F;
/// The plan keeps this share of a frame's allowance clear of an empty and a full reservoir, for the estimates' errors.
constexpr float kPlanMargin = 0.1F;
/// A frame is coded again if more than this share of its allowance would be padding.
constexpr float kTolerableWaste = 0.08F;
/// Frames that the plan looks ahead at most, unless the reservoir holds more than kDeepReservoirFrames. Further would
/// cost time for a lambda that hardly differs.
constexpr int kHorizon = 64;
constexpr int kDeepReservoirFrames = 16;
/// Past the near frames it checks the reservoir only at this stride.
constexpr int kNearFrames = 8;
constexpr int kFarStride = 4;
/// A live average bitrate evens out over this many frames. More sounds steadier and strays further from the average.
constexpr int kLiveAverageFrames = 80;
/// How often a frame may come out too large before it is coded as silence. The other trials are the planned one, one to
/// use up padding, and the silent one.
constexpr int kOverrunsBeforeSilence = RateControl::kMostTrials - 3;

void add_scaled(const BitDemand& demand, float factor, BitDemand& total) {
  for (int point = 0; point < BitDemand::kPoints; ++point) total.bits[point] += factor * demand.bits[point];
}

int whole_bytes(float bits) { return static_cast<int>(bits) / 8 * 8; }

}  // namespace

void RateControl::RecentFrames::add(const FrameDemand& frame, float memory_frames) {
  count = std::min(count + 1, std::max(memory_frames, 1.0F));
  for (int point = 0; point < BitDemand::kPoints; ++point)
    demand.bits[point] += (frame.demand.bits[point] - demand.bits[point]) / count;
  fixed_bits += (static_cast<float>(frame.fixed_bits) - fixed_bits) / count;
}

void RateControl::set_rule(const RateRule& rule) {
  rule_ = rule;
  if (rule.mode != RateMode::constant) {
    const int frames = segment_.is_live() ? kLiveAverageFrames : static_cast<int>(segment_.view_size());
    goal_bits_ = frames * rule.allowance_bits;
    capacity_bits_ = 2 * goal_bits_;
    horizon_frames_ = kLiveAverageFrames;
    return;
  }
  capacity_bits_ = rule.capacity_bits;
  const auto capacity = static_cast<float>(capacity_bits_);
  const auto allowance = static_cast<float>(rule.allowance_bits);
  goal_bits_ = whole_bytes((segment_.is_live() ? tuning_.live_fullness : tuning_.seam_fullness) * capacity);
  // Even at the lowest bitrates, the first segment must be able to fill an empty reservoir to the seam's level.
  constexpr int kMostSeamFrames = 24;
  if (rule.starts_empty) goal_bits_ = std::min(goal_bits_, whole_bytes(kMostSeamFrames * allowance));
  horizon_frames_ = tuning_.live_horizon + tuning_.live_horizon_growth * capacity / allowance;
}

void RateControl::start(const Segment& segment, const RateRule& rule) {
  segment_ = segment;
  set_rule(rule);
  const bool has_empty_ends = rule.mode == RateMode::constant && rule.starts_empty;
  level_bits_ = has_empty_ends && segment.first_frame == 0 ? 0 : goal_bits_;
  if (has_empty_ends && segment.is_last) goal_bits_ = 0;
  frames_.restart(segment.first_frame, segment.view_size());
  next_ = view_end_ = segment.first_frame;
  recent_real_bits_ = recent_estimated_bits_ = 100;
  recent_ = {};
}

void RateControl::adopt(const RateRule& rule) {
  const int old_goal_bits = goal_bits_;
  set_rule(rule);
  if (rule.mode == RateMode::average) level_bits_ += goal_bits_ - old_goal_bits;  // an average's debt carries over
  level_bits_ = std::clamp(level_bits_, 0, capacity_bits_);
  view_end_ = next_;
}

void RateControl::empty_reservoir() {
  if (rule_.mode == RateMode::constant) level_bits_ = 0;
}

void RateControl::set(int64_t frame, const FrameDemand& demand) {
  frames_[frame] = demand;
  view_end_ = std::max(view_end_, frame + 1);
}

/// What the next frame must leave in the reservoir, for the segment to reach the seam's level even in silence.
int RateControl::needed_level_bits() const {
  if (segment_.is_live()) return 0;
  int needed = goal_bits_;
  for (int64_t frame = view_end_ - 1; frame > next_ && needed > 0; --frame)
    needed -= frames_[frame].allowance_bits - frames_[frame].fixed_bits;
  return std::max(needed, 0);
}

Attempt RateControl::plan() const {
  const FrameDemand& own = frames_[next_];
  Attempt attempt{.log2_lambda = rule_.log2_lambda, .most_bits = rule_.max_frame_bits};
  if (rule_.mode != RateMode::quality) {
    const int available_bits = level_bits_ + own.allowance_bits;
    attempt.log2_lambda = steady_log2_lambda();
    attempt.least_bits = available_bits - (segment_.contains(next_ + 1) ? capacity_bits_ : goal_bits_);
    attempt.most_bits = std::min(attempt.most_bits, available_bits - needed_level_bits());
  }
  const float room = (1 - kPlanMargin / 2) * static_cast<float>(attempt.most_bits - own.fixed_bits);
  attempt.log2_lambda = std::max(attempt.log2_lambda, own.demand.log2_lambda_for(room / calibration()));
  attempt.planned_log2_lambda = attempt.log2_lambda;
  return attempt;
}

float RateControl::steady_log2_lambda() const {
  const auto capacity = static_cast<float>(capacity_bits_);
  const float margin = std::min(kPlanMargin * static_cast<float>(rule_.allowance_bits), capacity / 4);
  const bool is_deep = capacity_bits_ > kDeepReservoirFrames * rule_.allowance_bits;
  const int64_t end = is_deep ? view_end_ : std::min(view_end_, next_ + kHorizon);

  BitDemand total;
  auto supply = static_cast<float>(level_bits_);
  const auto ending_at = [&](float level) { return total.log2_lambda_for((supply - level) / calibration()); };
  float lowest = BitDemand::kLeastLog2Lambda;
  float highest = BitDemand::kMostLog2Lambda;
  for (int64_t frame = next_; frame < end; ++frame) {
    const FrameDemand& ahead = frames_[frame];
    add_scaled(ahead.demand, 1, total);
    supply += static_cast<float>(ahead.allowance_bits - ahead.fixed_bits);
    if (frame + 1 == end && !segment_.is_live()) break;
    if (frame - next_ > kNearFrames && frame % kFarStride != 0) continue;
    const float runs_dry = ending_at(margin);
    const float overflows = ending_at(capacity - margin);
    if (runs_dry > highest) return highest;
    if (overflows < lowest) return lowest;
    lowest = std::max(lowest, runs_dry);
    highest = std::max(lowest, std::min(highest, overflows));
  }

  if (segment_.is_live()) {
    RecentFrames expected = recent_;
    for (int64_t frame = next_; frame < end; ++frame)
      expected.add(frames_[frame], tuning_.live_memory * horizon_frames_);
    add_scaled(expected.demand, horizon_frames_, total);
    supply += horizon_frames_ * (static_cast<float>(rule_.allowance_bits) - expected.fixed_bits);
  }
  return std::clamp(ending_at(static_cast<float>(goal_bits_)), lowest, highest);
}

/// The lambda at which the frame should come to `wanted_bits`, going by its latest trial.
float RateControl::corrected(const Attempt& attempt, int wanted_bits) const {
  const FrameDemand& frame = frames_[next_];
  const float change = static_cast<float>(wanted_bits - frame.fixed_bits) /
                       static_cast<float>(std::max(attempt.bits - frame.fixed_bits, 1));
  return frame.demand.log2_lambda_for(frame.demand.bits_at(attempt.log2_lambda) * change);
}

bool RateControl::needs_retry(Attempt& attempt, int bits) const {
  const bool is_first = attempt.trials++ == 0;
  attempt.bits = bits;
  if (is_first) attempt.planned_bits = bits;

  if (bits > attempt.most_bits && attempt.log2_lambda < kLog2LambdaOfSilence) {
    // The least step is doubled at each overrun, so that the search ends whatever the estimate says.
    constexpr float kFirstLeastStep = 0.04F;
    const float coarser = std::max(attempt.log2_lambda, corrected(attempt, attempt.most_bits)) +
                          std::ldexp(kFirstLeastStep, attempt.overruns);
    attempt.log2_lambda = attempt.overruns++ < kOverrunsBeforeSilence ? coarser : kLog2LambdaOfSilence;
    return true;
  }
  const bool is_wasteful =
      static_cast<float>(attempt.least_bits - bits) > kTolerableWaste * static_cast<float>(rule_.allowance_bits);
  if (!is_first || !rule_.refills || !is_wasteful || attempt.log2_lambda <= BitDemand::kLeastLog2Lambda) return false;
  attempt.log2_lambda = corrected(attempt, attempt.least_bits);
  return true;
}

int RateControl::commit(const Attempt& attempt) {
  constexpr float kPriorBits = 10;  // draws the calibration back to 1 in silence
  const FrameDemand& frame = frames_[next_++];
  const auto real_bits = static_cast<float>(std::max(attempt.planned_bits - frame.fixed_bits, 0));
  const float estimated_bits = frame.demand.bits_at(attempt.planned_log2_lambda);
  recent_real_bits_ = kCalibrationMemory * recent_real_bits_ + kPriorBits + real_bits;
  recent_estimated_bits_ = kCalibrationMemory * recent_estimated_bits_ + kPriorBits + estimated_bits;
  recent_.add(frame, tuning_.live_memory * horizon_frames_);

  const int padding = std::max(0, attempt.least_bits - attempt.bits);
  if (rule_.mode != RateMode::quality) level_bits_ += frame.allowance_bits - attempt.bits - padding;
  return padding;
}

}  // namespace sone::search
