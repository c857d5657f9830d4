#include "tests/support/signals.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <random>

namespace sone::test {
namespace {

template <typename Sample>
double ratio_db(std::span<const Sample> reference, std::span<const float> test) {
  double signal = 0;
  double error = 1e-30;
  for (size_t i = 0; i < std::min(reference.size(), test.size()); ++i) {
    const double wanted = reference[i];
    signal += wanted * wanted;
    error += (wanted - test[i]) * (wanted - test[i]);
  }
  return 10 * std::log10(signal / error);
}

std::vector<float> plucked_notes(size_t samples, int sample_rate_hz, uint32_t seed) {
  constexpr int kHarmonics = 12;
  std::mt19937 random(seed);
  std::vector<float> signal(samples);
  const size_t note_length = sample_rate_hz * 2 / 5;
  for (size_t start = 0; start < samples; start += note_length) {
    const double pitch_hz = 110 * std::exp2(static_cast<double>(random() % 30) / 12);
    const size_t length = std::min(note_length, samples - start);
    for (int harmonic = 1; harmonic <= kHarmonics && harmonic * pitch_hz < 0.45 * sample_rate_hz; ++harmonic) {
      const auto turn =
          std::exp(std::complex(-12.0, 2 * std::numbers::pi * harmonic * pitch_hz) / double(sample_rate_hz));
      std::complex<double> phasor = 0.15 / harmonic;
      for (size_t i = 0; i < length; ++i, phasor *= turn) signal[start + i] += static_cast<float>(phasor.imag());
    }
  }
  return signal;
}

}  // namespace

std::vector<float> noise(size_t samples, uint32_t seed, float amplitude) {
  std::mt19937 random(seed);
  std::vector<float> signal(samples);
  for (float& sample : signal) sample = amplitude * (static_cast<float>(random() >> 8) * 0x1p-23F - 1);
  return signal;
}

std::vector<float> sine(size_t samples, double hz, int sample_rate_hz, float amplitude) {
  std::vector<float> signal(samples);
  const double step = 2 * std::numbers::pi * hz / sample_rate_hz;
  for (size_t i = 0; i < samples; ++i) signal[i] = amplitude * static_cast<float>(std::sin(step * double(i)));
  return signal;
}

std::vector<float> clicks(size_t samples, int sample_rate_hz, uint32_t seed) {
  std::vector<float> signal = noise(samples, seed, 0.6F);
  const size_t period = sample_rate_hz / 4;
  for (size_t i = 0; i < samples; ++i) {
    const double seconds = static_cast<double>((i + period / 2) % period) / sample_rate_hz;
    signal[i] *= static_cast<float>(std::exp(-seconds / 0.008));
  }
  return signal;
}

std::vector<float> music(size_t samples, int sample_rate_hz, int channels, uint32_t seed) {
  const std::vector<float> melody = plucked_notes(samples, sample_rate_hz, seed);
  const std::vector<float> drum = clicks(samples, sample_rate_hz, seed);
  std::vector<std::vector<float>> planes;
  for (int channel = 0; channel < channels; ++channel) {
    const uint32_t own_seed = 1000 * seed + channel;
    const std::vector<float> voice = plucked_notes(samples, sample_rate_hz, own_seed);
    std::vector<float>& plane = planes.emplace_back(noise(samples, own_seed, 0.002F));
    for (size_t i = 0; i < samples; ++i) plane[i] += melody[i] + 0.5F * voice[i] + 0.15F * drum[i];
  }
  return interleave(planes);
}

std::vector<float> interleave(std::span<const std::vector<float>> planes) {
  std::vector<float> pcm;
  for (size_t i = 0; i < planes.front().size(); ++i) {
    for (const std::vector<float>& plane : planes) pcm.push_back(plane[i]);
  }
  return pcm;
}

std::vector<float> channel_of(std::span<const float> interleaved, int channels, int channel) {
  std::vector<float> plane;
  for (size_t i = channel; i < interleaved.size(); i += channels) plane.push_back(interleaved[i]);
  return plane;
}

double energy(std::span<const float> signal) {
  double total = 0;
  for (const double sample : signal) total += sample * sample;
  return total;
}

double snr_db(std::span<const float> reference, std::span<const float> test) { return ratio_db(reference, test); }
double snr_db(std::span<const double> reference, std::span<const float> test) { return ratio_db(reference, test); }

}  // namespace sone::test
