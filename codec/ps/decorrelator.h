// Makes a signal that sounds like the mono one but is uncorrelated with it (ISO/IEC 14496-3, 8.6.4.5).
#pragma once

#include <array>

#include "codec/ps/hybrid.h"

namespace sone::ps {

/// Low bands go through a chain of all-pass filters and the others through a delay. Both smear a transient, so the
/// result is ducked after one.
class Decorrelator {
 public:
  static constexpr int kLongestDelay = 14;
  static constexpr int kLongestLinkDelay = 5;
  static constexpr int kLinks = 3;

  /// What the all-pass chain multiplies by, for each hybrid band.
  struct Allpass {
    HybridSlot input_rotation;
    std::array<HybridSlot, kLinks> rotations;
    std::array<HybridRow, kLinks> feedback{};

    bool operator==(const Allpass&) const = default;
  };
  /// The latest slots inside one link, oldest first.
  using LinkMemory = std::array<HybridSlot, kLongestLinkDelay>;

  /// One value for each parameter band, and room to finish a vector.
  using ParameterRow = std::array<float, 40>;
  struct TransientDetector {
    ParameterRow peak{};
    ParameterRow smooth_power{};
    ParameterRow smooth_excess{};  ///< Of the decaying peak over the power.

    bool operator==(const TransientDetector&) const = default;
  };

  explicit Decorrelator(const Layout& layout);

  const Layout& layout() const { return *layout_; }
  /// Where the caller puts each frame's mono signal. It is the caller's again once process() returns.
  HybridSlot* input() { return &input_[kLongestDelay]; }
  /// Hybrid bands from `bands` up must be silent; their output is zeroed or left alone.
  void process(int slots, int bands, HybridSlot* output);
  /// Cuts off the reverberation in the hybrid bands from `first` up.
  void forget_bands_from(int first);
  bool operator==(const Decorrelator&) const = default;

 private:
  const Layout* layout_;
  Allpass allpass_;
  std::array<HybridSlot, kLongestDelay + kMaxSlots> input_;
  std::array<LinkMemory, kLinks> links_;
  TransientDetector detector_;
};

}  // namespace sone::ps
