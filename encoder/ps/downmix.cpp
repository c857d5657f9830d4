#include "encoder/ps/downmix.h"

#include <algorithm>

#include "encoder/ps/downmix_kernels.h"

namespace sone::ps {

void Downmixer::mix(const dsp::QmfSlot* left, const dsp::QmfSlot* right, const Tuning& tuning, HybridSlot* mono) {
  const StereoFrame& due = frames_[newest_];
  newest_ = 1 - newest_;
  StereoFrame& fresh = frames_[newest_];
  analyses_[0].analyse(left, kMaxSlots, kLayout20, fresh[0].data());
  analyses_[1].analyse(right, kMaxSlots, kLayout20, fresh[1].data());
  Moments* fresh_moments = std::copy(moments_.begin() + kBlocksPerFrame, moments_.end(), moments_.data());
  for (int slot = 0; slot < kMaxSlots; slot += kBlockSlots)
    measure_moments(&fresh[0][slot], &fresh[1][slot], *fresh_moments++);

  const Moments* next = &moments_[kBlocksPerFrame + 1];
  for (int slot = 0; slot < kMaxSlots; slot += kBlockSlots) {
    mix_block(&due[0][slot], &due[1][slot], next++, tuning, weights_, mono + slot);
  }
}

}  // namespace sone::ps
