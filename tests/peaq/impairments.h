// Signals that PEAQ can grade.
#pragma once

#include <vector>

#include "tests/support/signals.h"

namespace sone::test {

/// Takes out what lies near half the sample rate, which PEAQ would take for the noise floor.
inline std::vector<float> dulled(std::vector<float> signal, size_t channels = 1) {
  for (size_t i = 0; i + channels < signal.size(); ++i) signal[i] = (signal[i] + signal[i + channels]) / 2;
  return signal;
}

inline std::vector<float> with_noise(std::vector<float> signal, float amplitude, size_t channels = 1) {
  const std::vector<float> hiss = dulled(noise(signal.size(), 7, 2 * amplitude), channels);
  for (size_t i = 0; i < signal.size(); ++i) signal[i] += hiss[i];
  return signal;
}

}  // namespace sone::test
