// Chooses each frame's stereo mode by its estimated cost (ISO/IEC 11172-3, 2.4.3.4.9).
#pragma once

#include <optional>

#include "encoder/mpa/layer3/intensity.h"

namespace sone::mpa::layer3 {

struct StereoMode {
  bool mid_side = false;
  std::optional<int> intensity_bound;  ///< The first band in intensity stereo.

  int mode_extension() const { return (mid_side ? kMsStereoBit : 0) | (intensity_bound ? kIntensityStereoBit : 0); }
};

/// What mid/side stereo is estimated to save over left and right.
float mid_side_saving(const FrameSpectra& granules);

/// Leaving the mode of the frame before, if there is one, has a price.
StereoMode choose_stereo_mode(const StreamPlan& plan, const FrameSpectra& granules,
                              const std::optional<StereoMode>& before, Intensity& intensity);

}  // namespace sone::mpa::layer3
