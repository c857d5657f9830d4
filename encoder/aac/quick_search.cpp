#include "encoder/aac/quick_search.h"

#include <algorithm>

#include "codec/aac/tables.h"
#include "encoder/search/quantiser.h"

namespace sone::aac {
namespace {

/// Quantises, substitutes or drops each band, as is estimated to cost least. Bands to quantise get kEscapeCodebook for
/// now, and their scalefactors, of which this returns the highest.
int plan_bands(const ChannelTarget& target, const BandLayout& layout, const search::BandEstimates& estimates,
               const Tuning& tuning, ChannelCoding& coding) {
  int band = 0;
  int last = 0;
  int highest = 0;
  for (const int windows : layout.info.window_group_length) {
    for (int sfb = 0; sfb < layout.info.max_sfb; ++sfb, ++band) {
      const float substituted = estimates.substituted[band] + search::kSubstitutionBits;
      if (const auto position = target.intensity_position[band]) {
        coding.bands[band] = {kIntensityInPhase, *position};
      } else if (estimates.coded[band] < std::min(estimates.dropped[band], substituted)) {
        // The fewer its lines, the less a band loses by keeping the scalefactor before it, which saves bits.
        const float wanted = estimates.step[band] + kScalefactorOffset + tuning.aac_quick_step_bias;
        const float miss = wanted - static_cast<float>(last);
        const bool keeps = miss * miss * target.terms.lines[band] < tuning.aac_quick_stickiness;
        const float scalefactor =
            std::max(keeps ? static_cast<float>(last) : wanted, finest_scalefactor(estimates.log2_energy[band]));
        last = static_cast<int>(std::clamp<float>(scalefactor + 0.5F, 0, kMaxScalefactor));
        highest = std::max(highest, last);
        coding.bands[band] = {kEscapeCodebook, last};
      } else if (substituted < estimates.dropped[band]) {
        coding.bands[band] = {kNoiseCodebook, noise_energy_of(target.terms.energy[band], windows)};
      } else {
        coding.bands[band] = {kZeroCodebook, 0};
      }
    }
  }
  return highest;
}

}  // namespace

void quick_search(const ChannelTarget& target, const BandLayout& layout, float log2_lambda, const Tuning& tuning,
                  ChannelCoding& coding) {
  search::BandEstimates estimates;
  search::estimate_bands(target.terms, log2_lambda, tuning, estimates);
  const int lowest_codable = plan_bands(target, layout, estimates, tuning, coding) - kMaxScalefactorDelta;
  const float* gain_of_scalefactor = search::companded_gains() - kScalefactorOffset;
  search::BandValues gains;
  for (int band = 0, count = layout.count(); band < count; ++band) {
    auto& [codebook, value] = coding.bands[band];
    if (codebook <= kEscapeCodebook) value = std::max(value, lowest_codable);
    gains[band] = codebook == kEscapeCodebook ? gain_of_scalefactor[value] : 0;
  }
  search::quantise_lines(target.lines.data(), layout.all_edges(), gains, tuning.aac_quick_rounding_offset,
                         coding.magnitudes.data());
  choose_sections(layout, coding);
}

}  // namespace sone::aac
