// Window sequences and grouping from attacks in the time signal (3GPP TS 26.403, 5.4.1).
#pragma once

#include <array>
#include <optional>

#include "codec/aac/frame.h"

namespace sone::aac::baseline {

/// For the one or two channels of an element, which switch together.
class BlockSwitcher {
 public:
  /// From a frame's first sample to the first of the subblocks that are the next frame's short windows.
  static constexpr int kNextSubblocks = kFrameLength + 576;

  BlockSwitcher(int channels, int bitrate_bps);

  /// Sets a frame's sequence, shape and groups. `samples` are where its transform starts in each channel.
  /// `next_is_short`, if given, overrules the detector, which then only places the groups.
  void decide(std::array<const float*, 2> samples, std::optional<bool> next_is_short, IcsInfo& info);

 private:
  struct Attack {
    int subblock;
    float energy;
  };
  struct Detector {
    std::optional<Attack> scan(const float* samples, float attack_ratio);

    float last_input = 0;
    float last_output = 0;
    float mean_energy = 0;
  };

  int channels_;
  float attack_ratio_;
  std::array<Detector, 2> detectors_;
  std::optional<Attack> attack_;  // in the frame about to be decided
  bool left_slope_is_short_ = false;
};

}  // namespace sone::aac::baseline
