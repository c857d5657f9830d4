#include "decoder/aac/ssr_synthesis.h"

namespace sone::aac {

void SsrSynthesis::synthesise(const float* spectrum, Window window, const std::optional<GainControl>& control,
                              Filterbank& filterbank, float* samples) {
  constexpr GainControl::Windows kNoPoints{};
  PqfFrame band_samples{};
  for (int band = 0; band < bands_; ++band) {
    const bool controlled = control && band > 0 && band <= std::ssize(control->bands);
    GainFunction::Values gain =
        gain_functions_[band].next(window.sequence, controlled ? control->bands[band - 1] : kNoPoints);
    for (float& value : gain) value = 1 / value;
    std::array<float, kPqfBandLength> lines;
    gather_pqf_band(spectrum, window.sequence, band, lines.data());
    filterbank.inverse(lines.data(), window, gain.data(), overlap_[band].data(), band_samples[band].data());
  }
  pqf_.synthesise(band_samples, samples);
}

}  // namespace sone::aac
