#include "tests/quality/ensemble.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "tests/support/signals.h"

namespace sone::test {
namespace {

using std::numbers::pi;
using Track = std::vector<float>;
using Stereo = std::array<Track, 2>;

constexpr size_t kSamples = 3 * kEnsembleRateHz;
constexpr size_t kBeat = kEnsembleRateHz * 3 / 10;

double pitch_hz(size_t semitones_above_a1) { return 55 * std::exp2(static_cast<double>(semitones_above_a1) / 12); }

/// Harmonics that fall with their number, and die away the sooner the higher they are.
Track note(double hz, int harmonics, double decay_per_second, size_t samples, std::mt19937& random) {
  constexpr size_t kRampSamples = 100;
  Track track(samples);
  for (int harmonic = 1; harmonic <= harmonics && harmonic * hz < 16000; ++harmonic) {
    const std::complex<double> rate(-decay_per_second * (1 + 0.1 * harmonic), 2 * pi * harmonic * hz);
    const std::complex<double> turn = std::exp(rate / double{kEnsembleRateHz});
    std::complex<double> phasor = std::polar(1.0 / harmonic, static_cast<double>(random() % 628) / 100);
    for (float& sample : track) sample += static_cast<float>((phasor *= turn).imag());
  }
  for (size_t i = 0; i < kRampSamples; ++i) {
    track[i] *= static_cast<float>(i) / kRampSamples;
    track[samples - 1 - i] *= static_cast<float>(i) / kRampSamples;
  }
  return track;
}

Track burst(double decay_seconds, uint32_t seed) {
  Track track = noise(static_cast<size_t>(7 * decay_seconds * kEnsembleRateHz), seed);
  for (size_t i = 0; i < track.size(); ++i)
    track[i] *= static_cast<float>(std::exp(-static_cast<double>(i) / (decay_seconds * kEnsembleRateHz)));
  return track;
}

/// `pan` runs from 0 (left) to 1 (right).
void place(const Track& track, size_t start, double gain, double pan, Stereo& mix) {
  const double gains[] = {gain * std::cos(pan * pi / 2), gain * std::sin(pan * pi / 2)};
  for (int channel = 0; channel < 2; ++channel) {
    for (size_t i = 0; i < track.size() && start + i < kSamples; ++i)
      mix[channel][start + i] += static_cast<float>(gains[channel] * track[i]);
  }
}

/// Adds echoes that circulate in delay lines, and grow duller on each round.
void add_room(const Track& source, std::initializer_list<size_t> delays, Track& channel) {
  for (const size_t delay : delays) {
    Track line(delay);
    float dulled = 0;
    for (size_t i = 0; i < kSamples; ++i) {
      dulled += 0.6F * (line[i % delay] - dulled);
      line[i % delay] = source[i] + 0.7F * dulled;
      channel[i] += 0.1F * dulled;
    }
  }
}

/// PEAQ takes what lies above 21.6 kHz for the noise floor, so the music must end below that.
Track low_passed(const Track& track) {
  constexpr int kReach = 24;
  constexpr double kCutoff = 2 * pi * 18000 / kEnsembleRateHz;
  Track filtered(track.size());
  for (int tap = -kReach; tap <= kReach; ++tap) {
    const double window = std::pow(std::cos(pi * tap / (2 * kReach + 2)), 4);
    const auto gain = static_cast<float>(window * (tap == 0 ? kCutoff : std::sin(kCutoff * tap) / tap) / pi);
    for (size_t i = tap + kReach; i < track.size(); ++i) filtered[i] += gain * track[i - (tap + kReach)];
  }
  return filtered;
}

std::vector<float> perform() {
  constexpr size_t kScale[] = {0, 3, 5, 7, 10, 12, 15, 17};
  std::mt19937 random(1);
  Stereo mix = {noise(kSamples, 1, 0.001F), noise(kSamples, 2, 0.001F)};
  for (const size_t pitch : {24, 31, 39}) {
    // Two players, slightly out of tune, so that their coherence drifts.
    place(note(pitch_hz(pitch), 16, 0.1, kSamples, random), 0, 0.025, 0.1, mix);
    place(note(pitch_hz(pitch) * 1.004, 16, 0.1, kSamples, random), 0, 0.025, 0.9, mix);
  }
  for (uint32_t beat = 0; beat < kSamples / kBeat; ++beat) {
    const size_t start = beat * kBeat;
    const double bass_hz = pitch_hz(kScale[random() % 4]);
    const double melody_hz = pitch_hz(36 + kScale[random() % 8]);
    place(note(bass_hz, 6, 4, kBeat, random), start, 0.15, 0.5, mix);
    place(note(melody_hz, 24, 5, 2 * kBeat, random), start, 0.12, 0.3, mix);
    if (beat % 2 == 0) place(burst(0.006, 10 + beat), start + kBeat / 2, 0.4, 0.8, mix);
    if (beat % 4 == 1) place(burst(0.15, 10 + beat), start, 0.05, 0.4, mix);
  }
  const Stereo dry = mix;
  add_room(dry[1], {1123, 1559, 1999}, mix[0]);
  add_room(dry[0], {1259, 1693, 2141}, mix[1]);
  return interleave(Stereo{low_passed(mix[0]), low_passed(mix[1])});
}

}  // namespace

const std::vector<float>& ensemble() {
  static const std::vector<float> pcm = perform();
  return pcm;
}

}  // namespace sone::test
