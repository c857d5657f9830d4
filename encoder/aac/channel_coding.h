// What a search of one channel starts from, and what it decides.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "encoder/aac/spectrum.h"

namespace sone::aac {

struct ChannelTarget {
  alignas(32) search::LineValues lines{};  ///< In the layout's order.
  search::BandTerms terms;
  /// Set in the bands of a right channel that intensity stereo derives from the left.
  std::array<std::optional<int8_t>, search::kMaxBands> intensity_position{};
};

struct ChannelCoding {
  struct Band {
    int codebook;
    /// The scalefactor, noise energy or intensity position, as the codebook says.
    int value;
  };

  std::array<Band, search::kMaxBands> bands;
  /// In the layout's order; zero in bands without spectral data. A search may write this far past a band.
  static constexpr int kPadding = 4 * search::kLinePadding;
  alignas(32) std::array<int32_t, search::kMaxLines + kPadding> magnitudes;
};

/// The least scalefactor that keeps within kMaxQuantised a band whose energy has this log2.
inline float finest_scalefactor(float log2_energy) {
  constexpr float kStepOfLargestValue = 68;  // 4 log2(kMaxQuantised^(4/3)), less a step for rounding
  return 2 * log2_energy - kStepOfLargestValue + kScalefactorOffset;
}

/// The value of a noise band that has this energy in all its windows together (ISO/IEC 14496-3, 4.6.13).
int noise_energy_of(float energy, int windows);

/// Gives each band that is neither noise nor intensity the codebook that makes the sections cheapest. Returns the
/// bits of those bands' values and sections, less one for each scalefactor that the zero codebook saves. Escape
/// sequences are left out, as is the longer sect_len of a very long section.
float choose_sections(const BandLayout& layout, ChannelCoding& coding);

/// Sets the codebooks, scalefactors, global gain and quantised values of `stream`, for all of the layout's bands.
void store_channel(const search::LineValues& lines, const BandLayout& layout, const Bands& bands,
                   const ChannelCoding& coding, ChannelStream& stream);

}  // namespace sone::aac
