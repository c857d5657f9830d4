#include "encoder/aac/baseline/block_switching.h"

namespace sone::aac::baseline {
namespace {

constexpr float kMinAttackEnergy = 1e6F;
/// The weight of the newest subblock in the sliding average, which the text leaves open.
constexpr float kAverageUpdate = 0.3F;

/// 3GPP TS 26.403, Table 1, by the position of the attack.
constexpr uint8_t kGroupLengths[kShortWindows][4] = {{1, 3, 3, 1}, {1, 1, 3, 3}, {2, 1, 3, 2}, {3, 1, 3, 1},
                                                     {3, 1, 1, 3}, {3, 2, 1, 2}, {3, 3, 1, 1}, {3, 3, 1, 1}};

}  // namespace

BlockSwitcher::BlockSwitcher(int channels, int bitrate_bps)
    : channels_(channels), attack_ratio_(bitrate_bps > (channels == 1 ? 24000 : 32000) ? 10 : 18) {}

std::optional<BlockSwitcher::Attack> BlockSwitcher::Detector::scan(const float* samples, float attack_ratio) {
  std::optional<Attack> strongest;
  for (int subblock = 0; subblock < kShortWindows; ++subblock) {
    float energy = 0;
    for (int i = 0; i < kFrameLength / kShortWindows; ++i, ++samples) {
      last_output = 0.7548F * (*samples - last_input) + 0.5095F * last_output;
      last_input = *samples;
      energy += last_output * last_output;
    }
    const bool is_attack = energy > attack_ratio * mean_energy && energy > kMinAttackEnergy;
    if (is_attack && (!strongest || energy > strongest->energy)) strongest = {subblock, energy};
    mean_energy += kAverageUpdate * (energy - mean_energy);
  }
  return strongest;
}

void BlockSwitcher::decide(std::array<const float*, 2> samples, std::optional<bool> next_is_short, IcsInfo& info) {
  std::optional<Attack> next;
  for (int channel = 0; channel < channels_; ++channel) {
    const std::optional<Attack> attack = detectors_[channel].scan(samples[channel] + kNextSubblocks, attack_ratio_);
    if (attack && (!next || attack->energy > next->energy)) next = attack;
  }

  if (next_is_short) next = *next_is_short ? std::optional(next.value_or(Attack{})) : std::nullopt;

  const bool is_short = left_slope_is_short_ && (attack_ || next);
  info.window_sequence = is_short               ? WindowSequence::eight_short
                         : left_slope_is_short_ ? WindowSequence::long_stop
                         : next                 ? WindowSequence::long_start
                                                : WindowSequence::only_long;
  left_slope_is_short_ = is_short || next;
  info.window_shape = left_slope_is_short_ ? WindowShape::sine : WindowShape::kbd;  // 3GPP TS 26.403, 5.3
  info.window_group_length = {1};
  if (is_short) info.window_group_length = {3, 3, 2};
  if (is_short && attack_) info.window_group_length.assign(kGroupLengths[attack_->subblock]);
  attack_ = next;
}

}  // namespace sone::aac::baseline
