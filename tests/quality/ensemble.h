#pragma once

#include <vector>

namespace sone::test {

inline constexpr int kEnsembleRateHz = 48000;

/// Three seconds of interleaved stereo, the same on every run, with something for each tool of an encoder: a bass in
/// the centre, plucked notes and castanets at their own places, a wide sustained chord, a cymbal, and a room.
const std::vector<float>& ensemble();

}  // namespace sone::test
