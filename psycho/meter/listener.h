#pragma once

#include <vector>

#include "psycho/meter/aligner.h"
#include "psycho/peaq/meter.h"
#include "sone/meter.h"

namespace sone::psycho {

/// PEAQ for any sample rate and any number of channels.
class Listener {
 public:
  explicit Listener(MeterConfig config);

  Status write(AlignedBlock block);
  /// Fills in the comparison's `scores` and `channels`.
  Status finish(Comparison& comparison);

 private:
  Result<AlignedBlock> resample(AlignedBlock block) const;
  void hear_each_channel(AlignedBlock block);

  MeterConfig config_;
  std::vector<peaq::Meter> meters_;  ///< One for mono or stereo, and otherwise one for each channel.
  std::vector<float> reference_plane_;
  std::vector<float> test_plane_;
};

}  // namespace sone::psycho
