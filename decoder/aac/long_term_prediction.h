// Long-term prediction (ISO/IEC 14496-3, 4.6.7 and 4.6.17.3).
#pragma once

#include <vector>

#include "codec/aac/filterbank.h"
#include "codec/aac/frame.h"

namespace sone::aac {

/// Predicts a long frame from a stretch of the channel's own earlier output.
class LongTermPredictor {
 public:
  explicit LongTermPredictor(const StreamParameters& parameters);

  /// Adds the prediction to the bands that `stream` flags.
  void predict(const ChannelStream& stream, const Bands& bands, Window window, Filterbank& filterbank, float* spectrum);
  /// Takes every frame's output, and the aliased half that waits for the next frame.
  void update(const float* samples, const float* overlap);

 private:
  int frame_length_;
  int least_distance_;  // what a lag of 0 stands for: in AAC-LD, one frame
  int lag_ = 0;
  std::vector<float> history_;  // the output as far back as a lag reaches, the overlap, and a frame of zeros
};

}  // namespace sone::aac
