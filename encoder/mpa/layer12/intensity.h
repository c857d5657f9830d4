// Intensity stereo in Layers I and II: both channels of a subband scale the same samples (ISO/IEC 11172-3, G.1).
#pragma once

#include "encoder/mpa/layer12/options.h"

namespace sone::mpa::layer12 {

struct IntensityPair {
  Source shared;
  /// What each channel adds to the shared samples' scalefactor indices. It is 0 for the louder one.
  int attenuation[2][kSubbands];
};

/// Finds the shared samples that serve both channels best, and what that costs. `waveform_price` is the share of the
/// channels' remaining error that counts.
void mix_channels(const Source& left, const Source& right, const CostRule& rule, float waveform_price,
                  IntensityPair& pair);

/// Makes `left` stand for the shared samples from `bound` up, and `right` for nothing there.
void join_above(int bound, const Source& shared, Source& left, Source& right);

}  // namespace sone::mpa::layer12
