#pragma once

#include <vector>

#include "bench/tune/corpus.h"
#include "encoder/tuning.h"
#include "sone/encoder_config.h"

namespace sone::bench {

/// A clip after encoding and decoding.
struct Coding {
  double kbps = 0;  ///< Of the packets alone.
  double encoder_cpu_seconds = 0;
  std::vector<float> decoded;  ///< At the judges' sample rate, aligned with Clip::reference and as long.
};

Coding code_clip(const Clip& clip, EncoderConfig config, const Tunings& tuning);

}  // namespace sone::bench
