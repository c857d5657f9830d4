// The cosine that modulates tap j changes only its sign when j grows by 8. So each direction is one prototype filter in
// eight phases and a small matrix, with every loop running along time.
#include "codec/aac/pqf.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "codec/aac/tables.h"
#include "codec/dsp/vector_math.h"

namespace sone::aac {
namespace {

constexpr int kPhases = 8;
constexpr int kTaps = kPqfDelay + 1;

float signed_tap(int j) { return j / kPhases % 2 == 0 ? kPqfPrototype[j] : -kPqfPrototype[j]; }

/// cos((2 band + 1)(2 phase + offset) pi / 16)
float modulation(int band, int phase, int offset) {
  return static_cast<float>(std::cos((2 * band + 1) * (2 * phase + offset) * std::numbers::pi / 16));
}

void add_scaled(const float* from, float gain, float* to) { dsp::add_scaled(from, gain, kPqfBandLength, to); }

/// Calls visit(index in the band's lines, index in the spectrum).
template <typename Visit>
void for_each_line(WindowSequence sequence, int band, Visit visit) {
  const int width = sequence == WindowSequence::eight_short ? kPqfBandLength / kShortWindows : kPqfBandLength;
  for (int first = 0; first < kPqfBandLength; first += width) {
    const int base = kPqfBands * first + band * width;
    for (int k = 0; k < width; ++k) visit(first + k, base + (band % 2 == 0 ? k : width - 1 - k));
  }
}

}  // namespace

void pqf_analysis(const float* samples, PqfFrame& bands) {
  std::array<std::array<float, (kFrameLength + kTaps) / kPqfBands>, kPqfBands> decimated;
  for (int n = 0; n < kFrameLength + kTaps - kPqfBands; ++n) decimated[n % kPqfBands][n / kPqfBands] = samples[n];

  bands = {};
  for (int phase = 0; phase < kPhases; ++phase) {
    std::array<float, kPqfBandLength> filtered{};
    for (int j = phase; j < kTaps; j += kPhases) {
      const int ahead = kPqfDelay - j;
      add_scaled(&decimated[ahead % kPqfBands][ahead / kPqfBands], signed_tap(j), filtered.data());
    }
    for (int band = 0; band < kPqfBands; ++band) {
      add_scaled(filtered.data(), modulation(band, phase, 5) / kPqfBands, bands[band].data());
    }
  }
}

void PqfSynthesis::synthesise(const PqfFrame& bands, float* samples) {
  for (int phase = 0; phase < kPhases; ++phase) {
    auto& mixed = mixed_[phase];
    std::fill(std::copy(mixed.end() - kHistory, mixed.end(), mixed.begin()), mixed.end(), 0.0F);
    for (int band = 0; band < kPqfBands; ++band)
      add_scaled(bands[band].data(), modulation(band, phase, -3), &mixed[kHistory]);
  }
  for (int offset = 0; offset < kPqfBands; ++offset) {
    std::array<float, kPqfBandLength> filtered{};
    for (int j = offset; j < kTaps; j += kPqfBands) {
      add_scaled(&mixed_[j % kPhases][kHistory - j / kPqfBands], signed_tap(j), filtered.data());
    }
    for (int k = 0; k < kPqfBandLength; ++k) samples[kPqfBands * k + offset] = filtered[k];
  }
}

void gather_pqf_band(const float* spectrum, WindowSequence sequence, int band, float* lines) {
  for_each_line(sequence, band, [=](int in_band, int in_spectrum) { lines[in_band] = spectrum[in_spectrum]; });
}

void scatter_pqf_band(const float* lines, WindowSequence sequence, int band, float* spectrum) {
  for_each_line(sequence, band, [=](int in_band, int in_spectrum) { spectrum[in_spectrum] = lines[in_band]; });
}

}  // namespace sone::aac
