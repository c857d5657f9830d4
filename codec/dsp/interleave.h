// Between the interleaved PCM of the public API and the planes that the coders work on.
#pragma once

#include <cstddef>
#include <span>

namespace sone::dsp {

bool all_finite(std::span<const float> samples);

/// planes[c][i] = gain * clamp(pcm[i * channels + c], -limit, limit), for `length` values of i.
void deinterleave(const float* pcm, size_t length, float limit, float gain, std::span<float* const> planes);

/// pcm[i * channels + c] = planes[c][i], for `length` values of i.
void interleave(std::span<const float* const> planes, size_t length, float* pcm);

}  // namespace sone::dsp
