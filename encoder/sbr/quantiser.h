// Rounds envelopes and noise floors, and codes them over time or frequency, for the least distortion plus bits.
#pragma once

#include "codec/sbr/frame.h"
#include "encoder/sbr/envelopes.h"

namespace sone::sbr {

/// What a decoder keeps of one channel for the time deltas of the next frame.
struct DeltaHistory {
  bool valid = false;
  AmpRes amp_res = AmpRes::db_3;
  bool high_resolution = false;
  BandValues envelope{};
  BandValues noise{};
};

/// Fills the deltas of one channel of `frame`, whose header, coupling and grid are set, and moves `history` on. Returns
/// the distortion plus `bit_price` for each bit.
float quantise_channel(const ChannelTargets& targets, const FrequencyTables& tables, float bit_price, int channel,
                       Frame& frame, DeltaHistory& history);

}  // namespace sone::sbr
