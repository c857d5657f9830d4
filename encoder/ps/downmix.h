// The mono signal that parametric stereo is carried on: m = gain (left + turn right), in each hybrid band.
//
// The decoder keeps the mono signal's energy, so the gain gives it the mean of the two channels'. A gain cannot bring
// back what cancels, so where the channels oppose each other, right is first turned towards left.
#pragma once

#include <array>
#include <span>

#include "encoder/ps/moments.h"
#include "encoder/ps/tuning.h"

namespace sone::ps {

/// A frame's downmix is a function of that frame and its two neighbours, and of one more before them at its start.
class Downmixer {
 public:
  /// The factors of left and of right at the end of a block.
  struct Weights {
    HybridRow left{};
    HybridSlot right;
  };

  /// Takes a frame of each channel, with kHybridReach slots beyond it, and mixes down the frame before.
  void mix(const dsp::QmfSlot* left, const dsp::QmfSlot* right, const Tuning& tuning, HybridSlot* mono);
  /// Those of left and right in the frame that was mixed last.
  std::span<const Moments, kBlocksPerFrame> moments() const {
    return std::span(moments_).subspan<kBlocksPerFrame, kBlocksPerFrame>();
  }

 private:
  using StereoFrame = std::array<std::array<HybridSlot, kMaxSlots>, 2>;

  std::array<HybridAnalysis, 2> analyses_;
  std::array<StereoFrame, 2> frames_;
  int newest_ = 0;
  std::array<Moments, 3 * kBlocksPerFrame> moments_;
  Weights weights_;
};

}  // namespace sone::ps
