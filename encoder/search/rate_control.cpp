#include "encoder/search/rate_control.h"

#include <cmath>

namespace sone::search {
namespace {

/// How much of the calibration each frame keeps. Higher is steadier and slower to follow a change of material.
constexpr float kCalibrationMemory = 0.85F;
/// The plan keeps this share of a frame's allowance clear of an empty and a full reservoir, for the estimates' errors.
constexpr float kPlanMargin = 0.1F;
/// A frame is coded again if more than this share of its allowance would be padding.
constexpr float kTolerableWaste = 0.08F;
/// Frames that the plan looks ahead at most. Further would cost time for a lambda that hardly differs.
constexpr size_t kHorizon = 64;
/// Past the near frames it checks the reservoir only at this stride.
constexpr size_t kNearFrames = 8;
constexpr size_t kFarStride = 4;
constexpr int kAttemptsBeforeSilence = 10;

}  // namespace

void RateControl::begin(std::span<const FrameDemand> frames, const BufferModel& buffer) {
  frames_ = frames;
  constant_quality_ = false;
  buffer_ = buffer;
  next_ = 0;
  level_bits_ = buffer.first_level_bits;
  recent_real_bits_ = recent_estimated_bits_ = 100;
  needed_level_.resize(frames.size());
  int needed = buffer.last_level_bits;
  for (size_t frame = frames.size(); frame-- > 0;) {
    needed_level_[frame] = needed;
    needed = std::max(0, needed + frames[frame].fixed_bits - frames[frame].allowance_bits);
  }
}

void RateControl::begin(std::span<const FrameDemand> frames, float log2_lambda) {
  begin(frames, BufferModel{});
  constant_quality_ = true;
  constant_log2_lambda_ = log2_lambda;
}

float RateControl::plan() const {
  const float calibration = recent_real_bits_ / recent_estimated_bits_;
  const FrameDemand& own = frames_[next_];
  const float least_to_fit = own.demand.log2_lambda_for((1 - kPlanMargin / 2) *
                                                        static_cast<float>(most_bits() - own.fixed_bits) / calibration);
  if (constant_quality_) return std::max(constant_log2_lambda_, least_to_fit);

  const auto capacity = static_cast<float>(buffer_.capacity_bits);
  const float margin = std::min(kPlanMargin * static_cast<float>(own.allowance_bits), capacity / 4);
  const size_t last =
      std::min(frames_.size(), buffer_.capacity_bits > 16 * own.allowance_bits ? frames_.size() : next_ + kHorizon) - 1;
  BitDemand total;
  auto supply = static_cast<float>(level_bits_);
  float lowest = BitDemand::kLeastLog2Lambda;
  float highest = BitDemand::kMostLog2Lambda;
  for (size_t frame = next_;; ++frame) {
    for (int point = 0; point < BitDemand::kPoints; ++point) total.bits[point] += frames_[frame].demand.bits[point];
    supply += static_cast<float>(frames_[frame].allowance_bits - frames_[frame].fixed_bits);
    const auto ending_at = [&](float level) { return total.log2_lambda_for((supply - level) / calibration); };
    if (frame == last)
      return std::max(least_to_fit,
                      std::clamp(ending_at(static_cast<float>(buffer_.last_level_bits)), lowest, highest));
    if (frame - next_ > kNearFrames && frame % kFarStride != 0) continue;
    const float runs_dry = ending_at(margin);
    const float overflows = ending_at(capacity - margin);
    if (runs_dry > highest) return std::max(least_to_fit, highest);
    if (overflows < lowest) return std::max(least_to_fit, lowest);
    lowest = std::max(lowest, runs_dry);
    highest = std::max(lowest, std::min(highest, overflows));
  }
}

int RateControl::most_bits() const {
  if (constant_quality_) return max_frame_bits_;
  return std::min(max_frame_bits_, level_bits_ + frames_[next_].allowance_bits - needed_level_[next_]);
}

int RateControl::least_bits() const {
  if (constant_quality_) return 0;
  const int room = next_ + 1 == frames_.size() ? buffer_.last_level_bits : buffer_.capacity_bits;
  return level_bits_ + frames_[next_].allowance_bits - room;
}

bool RateControl::is_wasteful(float log2_lambda, int bits) const {
  return log2_lambda > BitDemand::kLeastLog2Lambda && !constant_quality_ &&
         static_cast<float>(least_bits() - bits) > kTolerableWaste * static_cast<float>(frames_[next_].allowance_bits);
}

float RateControl::corrected(float log2_lambda, int bits, int wanted_bits) const {
  const FrameDemand& frame = frames_[next_];
  const float change =
      static_cast<float>(wanted_bits - frame.fixed_bits) / static_cast<float>(std::max(bits - frame.fixed_bits, 1));
  return frame.demand.log2_lambda_for(frame.demand.bits_at(log2_lambda) * change);
}

float RateControl::coarser(float log2_lambda, int bits, int attempt) const {
  // Doubled at each attempt, so that the search ends whatever the estimate says.
  constexpr float kFirstLeastStep = 0.04F;
  if (attempt >= kAttemptsBeforeSilence) return kLog2LambdaOfSilence;
  return std::max(log2_lambda, corrected(log2_lambda, bits, most_bits())) + std::ldexp(kFirstLeastStep, attempt);
}

void RateControl::learn(float log2_lambda, int bits) {
  constexpr float kPriorBits = 10;  // draws the ratio back to 1 in silence
  const FrameDemand& frame = frames_[next_];
  recent_real_bits_ =
      kCalibrationMemory * recent_real_bits_ + kPriorBits + static_cast<float>(std::max(bits - frame.fixed_bits, 0));
  recent_estimated_bits_ = kCalibrationMemory * recent_estimated_bits_ + kPriorBits + frame.demand.bits_at(log2_lambda);
}

int RateControl::commit(int bits) {
  const int padding = std::max(0, least_bits() - bits);
  if (!constant_quality_) level_bits_ += frames_[next_].allowance_bits - bits - padding;
  ++next_;
  return padding;
}

}  // namespace sone::search
