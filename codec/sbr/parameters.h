// From a frame's deltas to quantised values, and from those to energies (ISO/IEC 14496-3, 4.6.18.3.4 and 4.6.18.3.5).
#pragma once

#include <array>
#include <cstdint>

#include "codec/sbr/frame.h"

namespace sone::sbr {

/// Envelope steps in a doubling of energy.
constexpr int steps_per_doubling(AmpRes amp_res) { return amp_res == AmpRes::db_1_5 ? 2 : 1; }

/// An envelope value of 0 stands for this mean energy of a subband sample.
inline constexpr float kLowestEnergy = 64;
/// The highest level that is believed, in doublings: 15 dB above a full-scale tone.
inline constexpr int kMaxLevelDoublings = 40;
/// The noise value at which noise is as strong as the rest of the signal; each step up halves it.
inline constexpr int kNoiseFloorOffset = 6;
inline constexpr int kMaxNoiseValue = 30;
/// The balance of equal channels, in doublings. Balances are even, and reach from 0 to twice the centre.
inline constexpr int kPanOffset = 12;
/// The most by which a decoder raises the energy of a limiter band that falls short of its envelope: 4 dB (ISO/IEC
/// 14496-3, 4.6.18.7.5).
inline constexpr float kMaxPowerBoost = 1.584893192F * 1.584893192F;

/// One channel's frame, with envelopes and noise floors as `Values`.
template <class Values>
struct ChannelFrame {
  TimeGrid grid;
  InvfModes invf_mode{};
  uint64_t add_harmonic = 0;
  std::array<Values, kMaxEnvelopes> envelopes{};
  std::array<Values, kMaxNoiseFloors> noise{};

  bool operator==(const ChannelFrame&) const = default;
};

struct QuantisedChannel : ChannelFrame<BandValues> {
  AmpRes amp_res = AmpRes::db_3;

  bool operator==(const QuantisedChannel&) const = default;
};

/// Envelopes are mean energies of a subband sample; noise floors are ratios of noise to the rest of the signal.
using ChannelParameters = ChannelFrame<std::array<float, kMaxBands>>;

/// Resolves a channel's grid and deltas, given its frame before. Fails if the grid is illegal.
Status resolve_channel(const Frame& frame, int channel, const FrequencyTables& tables, int time_slots,
                       const QuantisedChannel& previous, QuantisedChannel& resolved);

/// Brings all values into their ranges, as dequantising needs. False if any was outside.
bool limit_values(QuantisedChannel& channel, bool balance);

/// For a channel that is not coupled. The level of a coupled pair gives the mean of its two channels.
void dequantise(const QuantisedChannel& channel, const FrequencyTables& tables, ChannelParameters& parameters);
void dequantise_pair(const QuantisedChannel& level, const QuantisedChannel& balance, const FrequencyTables& tables,
                     ChannelParameters& left, ChannelParameters& right);

}  // namespace sone::sbr
