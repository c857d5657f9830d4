#pragma once

#include <span>

namespace sone::he_aac {

/// How many samples extrapolate() reads.
inline constexpr int kExtrapolationBasis = 512;

/// Fills `future` with a continuation of the samples just before it, by linear prediction. Tones go on and noise dies
/// away, and unlike silence or a mirror image it has no corner that would look like an attack.
void extrapolate(std::span<float> future);

}  // namespace sone::he_aac
