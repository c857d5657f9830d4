// The vector work of downmix.h, with a hybrid band in each lane.
#pragma once

#include "encoder/ps/downmix.h"

namespace sone::ps {

/// The most gain, where 1/2 is the plain mean. More would raise what is left of a cancellation into noise.
inline constexpr float kMostDownmixGain = 1.5F;

/// Mixes a block, while `weights` move in a straight line to those for its end. `next` are the moments of the block
/// after it, and the kBlocksPerFrame blocks on either side of that border are read.
///
/// The turn is the phase of the channels' normalised correlation over all those blocks, the nearer weighing more, plus
/// ps_plain_sum_bias. The gain gives the sum the channels' mean energy over the two blocks at the border, and by
/// ps_gain_spread the two beyond.
void mix_block(const HybridSlot* left, const HybridSlot* right, const Moments* next, const Tuning& tuning,
               Downmixer::Weights& weights, HybridSlot* mono);

}  // namespace sone::ps
