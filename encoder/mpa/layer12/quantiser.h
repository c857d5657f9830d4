// From subband samples to a frame's sample codes (ISO/IEC 11172-3, C.1.5.1.7 and C.1.5.2.8).
#pragma once

#include "codec/mpa/layer12_frame.h"

namespace sone::mpa::layer12 {

/// The largest magnitude among the twelve slots from `slots` on.
void measure_peaks(const Slot* slots, Slot& peaks);

/// [part][sb]
using Scalefactors = uint8_t[3][kSubbands];

/// Fills frame.sample[ch] by the frame's allocation, with each sample's nearest level. Above the bound, the
/// scalefactors that suit the shared samples are not those of either channel, so they are given apart.
void quantise(const Slot* slots, const Scalefactors& scalefactors, int ch, Layer12Frame& frame);

/// Sets frame.scfsi to share all scalefactors that are equal.
void select_scfsi(Layer12Frame& frame);

/// For a subband's scfsi and scalefactors in one channel, if it sends `count` of them.
constexpr int scalefactor_bits(int parts, int count) {
  return (parts == 1 ? 0 : kScfsiBits) + count * kScalefactorBits;
}

}  // namespace sone::mpa::layer12
