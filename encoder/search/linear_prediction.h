#pragma once

#include <span>

namespace sone::search {

/// Adds the sum of x[i] x[i + lag] to correlation[lag], for every lag that it has.
void add_autocorrelation(std::span<const float> x, std::span<float> correlation);

/// The Levinson-Durbin recursion, for the filter 1 + a1 z^-1 + ... of up to 32 taps. `correlation` is one longer than
/// `reflections`. Returns the prediction gain, as a ratio of powers.
float fit_reflections(std::span<const float> correlation, std::span<float> reflections);
/// The same, but it gives a1, a2 and so on.
float fit_taps(std::span<const float> correlation, std::span<float> taps);

}  // namespace sone::search
