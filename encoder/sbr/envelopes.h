// Fills a grid's envelopes with the values that make the decoder's output as strong as the original.
#pragma once

#include <array>
#include <span>

#include "codec/sbr/parameters.h"
#include "encoder/sbr/channel_analyser.h"

namespace sone::sbr {

/// Values to be quantised, as log2 of an energy or a ratio. An error of e costs weight * e^2 bits.
struct Targets {
  BandFloats log2_value{};
  BandFloats weight{};
};

using ChannelTargets = ChannelFrame<Targets>;

/// Completes a grid for the channels that will share it: each envelope's frequency resolution, and the transient
/// unless the grid's class implies it.
/// `value_bits` is the price of one more band. Returns the distortion, in bits, of the resolutions that are low.
float complete_grid(std::span<const ChannelAnalysis* const> channels, const Setup& setup, float value_bits,
                    TimeGrid& grid);

/// `targets` comes with its grid, invf_mode and add_harmonic set.
void estimate_envelopes(const ChannelAnalysis& analysis, const Setup& setup, ChannelTargets& targets);

/// Turns left and right into level and balance, the ratio of left to right. They must have the same grid.
void couple(ChannelTargets& left, ChannelTargets& right, const FrequencyTables& tables);

}  // namespace sone::sbr
