#pragma once

#include "encoder/aac/channel_coding.h"

namespace sone::aac {

/// The search of Effort::fast. It trusts the estimate of each band's best step and of whether to code it at all, and
/// quantises once.
void quick_search(const ChannelTarget& target, const BandLayout& layout, float log2_lambda, const Tuning& tuning,
                  ChannelCoding& coding);

/// The least scalefactor that keeps within kMaxQuantised a band whose energy has this log2.
inline float finest_scalefactor(float log2_energy) {
  constexpr float kStepOfLargestValue = 68;  // 4 log2(kMaxQuantised^(4/3)), less a step for rounding
  return 2 * log2_energy - kStepOfLargestValue + kScalefactorOffset;
}

}  // namespace sone::aac
