// Psychoacoustic model 2 for Layers I and II (ISO/IEC 11172-3, D.2).
#pragma once

#include "psycho/iso/model1.h"
#include "psycho/iso/model2.h"

namespace sone::psycho::iso {

class SubbandModel2 {
 public:
  /// A result depends on this many calls before its own.
  static constexpr int kMemoryCalls = 2;

  explicit SubbandModel2(int sample_rate_hz);

  /// In dB, for the 1024 samples around `centre`, which must advance by the same iblen with each call.
  SubbandValues signal_to_mask_db(const float* centre);

 private:
  SpectrumHistory history_;
  PartitionThresholds thresholds_;
  std::vector<float> absthr_;  // by line, like the next
  std::vector<float> thr_;
};

}  // namespace sone::psycho::iso
