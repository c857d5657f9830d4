#pragma once

#include "encoder/aac/channel_coding.h"

namespace sone::aac {

/// The search of Effort::fast. It trusts the estimate of each band's best step and of whether to code it at all, and
/// quantises once.
void quick_search(const ChannelTarget& target, const BandLayout& layout, float log2_lambda, const Tuning& tuning,
                  ChannelCoding& coding);

}  // namespace sone::aac
