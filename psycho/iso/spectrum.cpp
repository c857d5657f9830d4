#include "psycho/iso/spectrum.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "psycho/scales.h"

namespace sone::psycho::iso {

HannFft::HannFft(int size) : fft_(size), window_(size), scratch_(2 * static_cast<size_t>(size) + 2) {
  for (int i = 0; i < size; ++i)
    window_[i] = static_cast<float>(std::pow(std::sin(std::numbers::pi * (i + 0.5) / size), 2));
}

void HannFft::transform(const float* centre, Spectrum& spectrum) {
  const int half = size() / 2;
  for (int i = 0; i < size(); ++i) scratch_[i] = window_[i] * centre[i - half];
  const dsp::SplitComplex lines{&scratch_[size()], &scratch_[size() + half + 1]};
  fft_.transform(scratch_.data(), lines);
  spectrum.resize(half + 1);
  for (int i = 0; i <= half; ++i) spectrum[i] = {lines.re[i], lines.im[i]};
}

double HannFft::sine_energy(double amplitude) const { return std::pow(amplitude * size() / 4, 2); }

double absolute_threshold_db(double hz) {
  constexpr double kLimitDb = 68;
  return std::min(threshold_in_quiet_db(hz), kLimitDb);
}

}  // namespace sone::psycho::iso
