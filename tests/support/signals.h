// Generated signals and measures of them. Mono unless said otherwise; the same on every run.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace sone::test {

/// Uniform in -amplitude..amplitude.
std::vector<float> noise(size_t samples, uint32_t seed, float amplitude = 1);
std::vector<float> sine(size_t samples, double hz, int sample_rate_hz, float amplitude = 0.5F);
/// Sharp, quickly decaying bursts of noise out of silence, like castanets: four a second.
std::vector<float> clicks(size_t samples, int sample_rate_hz, uint32_t seed = 1);
/// Interleaved: plucked harmonic notes, soft noise and a drum, mixed differently into each channel.
std::vector<float> music(size_t samples, int sample_rate_hz, int channels, uint32_t seed = 1);

std::vector<float> interleave(std::span<const std::vector<float>> planes);
std::vector<float> channel_of(std::span<const float> interleaved, int channels, int channel);

double energy(std::span<const float> signal);
/// Over the length that both have.
double snr_db(std::span<const float> reference, std::span<const float> test);
double snr_db(std::span<const double> reference, std::span<const float> test);

}  // namespace sone::test
