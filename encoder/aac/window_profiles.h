// Where each of a stream's windows puts its noise in the time slots of a mask.
#pragma once

#include <array>

#include "codec/aac/filterbank.h"
#include "encoder/aac/noise_shaping.h"
#include "psycho/masking.h"

namespace sone::aac {

class WindowProfiles {
 public:
  WindowProfiles(const psycho::MaskingModel& model, const StreamParameters& parameters);

  const psycho::NoiseProfile& of_long(Window window) const { return long_profiles_[index_of(window)]; }
  const psycho::NoiseProfile& of_short(int index) const { return short_profiles_[index]; }
  TimeFolding folding() const { return folding_; }

 private:
  /// By the two slopes: in AAC-LD their shapes, and elsewhere their lengths.
  int index_of(Window window) const;

  bool has_low_overlap_;
  TimeFolding folding_;
  std::array<psycho::NoiseProfile, 4> long_profiles_{};
  std::array<psycho::NoiseProfile, kShortWindows> short_profiles_{};
};

}  // namespace sone::aac
