#include "decoder/aac/coupling.h"

#include <cmath>

#include "codec/dsp/vector_math.h"

namespace sone::aac {
namespace {

/// cc_scale^-gain_element (ISO/IEC 13818-7, Table 61). The standard's formula has no minus sign, but its conformance
/// streams need one.
float coupling_gain(const CouplingElement& source, int gain_element) {
  return std::exp2(static_cast<float>(-gain_element * (1 << source.gain_element_scale)) / 8);
}

PerBand<float> band_gains(const CouplingElement& source, const CouplingElement::GainList* list) {
  PerBand<float> gains{};
  if (list == nullptr || list->common_gain) {
    gains.fill(common_coupling_gain(source, list));
    return gains;
  }
  // The text takes the sign from each difference; conformance stream al07 has it in the running sum.
  int sum = 0;
  for_each_band(source.stream.info, [&](int band) {
    sum += list->dpcm_gain[band];
    const bool negative = source.gain_element_sign && (sum & 1) != 0;
    gains[band] = (negative ? -1.0F : 1.0F) * coupling_gain(source, source.gain_element_sign ? sum >> 1 : sum);
  });
  return gains;
}

}  // namespace

float common_coupling_gain(const CouplingElement& source, const CouplingElement::GainList* list) {
  return list == nullptr ? 1 : coupling_gain(source, list->common_gain.value_or(0));
}

void couple_spectrum(const CouplingElement& source, const CouplingElement::GainList* list, const Bands& bands,
                     const float* spectrum, float* target) {
  const PerBand<float> gains = band_gains(source, list);
  for_each_window_band(source.stream.info, bands, [&](WindowBand band) {
    if (source.stream.codebook[band.index] == kZeroCodebook) return;
    dsp::add_scaled(spectrum + band.first, gains[band.index], band.width, target + band.first);
  });
}

}  // namespace sone::aac
