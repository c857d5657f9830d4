#pragma once

#include <vector>

#include "psycho/meter/aligner.h"
#include "psycho/peaq/meter.h"
#include "psycho/stereo_image.h"
#include "sone/meter.h"

namespace sone::psycho {

/// PEAQ for any sample rate and any number of channels, and the image of two.
class Listener {
 public:
  explicit Listener(MeterConfig config);

  Status write(AlignedBlock block);
  /// Fills in the comparison's `scores`, `channels` and `image_error`.
  Status finish(Comparison& comparison);

 private:
  Result<AlignedBlock> resample(AlignedBlock block) const;
  void hear_each_channel(AlignedBlock block);

  MeterConfig config_;
  std::vector<peaq::Meter> meters_;  ///< One for mono or stereo, and otherwise one for each channel.
  ImageMeter image_;
  std::vector<float> reference_plane_;
  std::vector<float> test_plane_;
};

}  // namespace sone::psycho
