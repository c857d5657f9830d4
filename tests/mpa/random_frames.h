// Seeded random legal frames that use every feature of each layer.
#pragma once

#include <random>
#include <vector>

#include "codec/mpa/layer12_frame.h"
#include "codec/mpa/layer3_frame.h"

namespace sone::test {

using Bytes = std::vector<uint8_t>;

/// Each has the given header, but a mode_extension of its own.
std::vector<mpa::Layer12Frame> random_layer12_frames(const mpa::Header& header, int count, uint32_t seed);
/// They use the reservoir. If `portable`, they leave out what decoders disagree about: an intensity bound in the top
/// two bands, and at low sample rates mixed blocks and illegal intensity positions.
std::vector<mpa::Layer3Frame> random_layer3_frames(const mpa::Header& header, int count, uint32_t seed, bool portable);

std::vector<Bytes> write_frames(const std::vector<mpa::Layer12Frame>& frames);
std::vector<Bytes> write_frames(std::vector<mpa::Layer3Frame> frames);

}  // namespace sone::test
