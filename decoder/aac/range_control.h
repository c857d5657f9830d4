// Applies dynamic range control (ISO/IEC 13818-7, 8.8.3.2).
#pragma once

#include <span>

#include "codec/aac/dynamic_range.h"

namespace sone::aac {

/// One channel's gains, which hold until others are sent.
class RangeControl {
 public:
  /// How much of a reduction and of an increase to apply, 0 to 1: the standard's ctrl1 and ctrl2.
  RangeControl(float cut, float boost) : cut_(cut), boost_(boost) {}

  void set(const DynamicRangeInfo::BandList& bands) { bands_ = bands; }

  /// Scales each band by its gain, as the standard specifies.
  void apply_to_spectrum(std::span<float> spectrum) const;
  /// For streams whose later stages would undo a gain in the spectrum (SBR) or feed it back (LTP): a ramp to the gain
  /// of the lowest band, over the planes that the channel gives.
  void apply_to_samples(std::span<float* const> planes, int length);

 private:
  float factor(const DynamicRangeInfo::Band& band) const;

  float cut_;
  float boost_;
  DynamicRangeInfo::BandList bands_ = DynamicRangeInfo().bands;
  float ramp_start_ = 1;
};

}  // namespace sone::aac
