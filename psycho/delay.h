#pragma once

#include <span>

namespace sone::psycho {

/// By how many samples `test` is late, at most `max_delay` either way. Both are interleaved, and may differ in length.
///
/// It is the peak of their cross-correlation, summed over the channels and half whitened, so that a strong bass note
/// neither blunts the peak nor moves it by a period. Without any correlation, as in silence, it is 0.
int find_delay(std::span<const float> reference, std::span<const float> test, int channels, int max_delay);

}  // namespace sone::psycho
