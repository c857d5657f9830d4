// How well a stereo image survives coding. PEAQ cannot tell, since it hears each channel alone.
//
// In a tile of time and frequency whose channels have the energies L and R and the real correlation C, the image is
// the point ((L - R) / (L + R), 2 C / (L + R)): its balance and its coherence. A panned source lies on the unit circle,
// and a diffuse one at the centre.
#pragma once

#include <span>

namespace sone::test {

/// The root of the mean squared distance between the two signals' points, in dB below 1, so that higher is better.
/// Each tile counts by the loudness of the reference. Both signals are interleaved stereo at 48 kHz, and aligned.
double image_fidelity_db(std::span<const float> reference, std::span<const float> test);

}  // namespace sone::test
