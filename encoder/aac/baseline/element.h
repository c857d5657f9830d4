// One frame of one element on its way through the standards' own methods. Clause numbers in this folder are those of
// 3GPP TS 26.403 unless another standard is named.
#pragma once

#include <array>

#include "encoder/aac/spectrum.h"

namespace sone::aac::baseline {

/// By band of the element's layout.
struct Channel {
  search::LineValues lines{};
  search::BandValues energy{};
  search::BandValues threshold{};      ///< The most noise that the band may have.
  search::BandValues spread_energy{};  ///< 3GPP TS 26.403, 5.4.3
  TnsData tns;
  std::optional<float> model_entropy;  ///< If the model has a perceptual entropy of its own.
};

struct Element {
  int channels = 0;
  BandLayout layout;
  std::array<Channel, 2> channel;
  std::array<bool, search::kMaxBands> is_mid_side{};
};

/// A scalefactor for each band of a layout, or kDropped.
using Scalefactors = std::array<int, search::kMaxBands>;
inline constexpr int kDropped = -1;

/// The sum of the square roots of a band's magnitudes (3GPP TS 26.403, 5.6.1.1.3).
float form_factor(const Channel& channel, const BandLayout& layout, int band);

/// The energy of the error that quantising a band leaves (3GPP TS 26.403, 5.6.2.2).
float quantisation_noise(const Channel& channel, const BandLayout& layout, int band, int scalefactor);

/// The smallest scalefactor that keeps a band's values within the code.
int finest_scalefactor(const Channel& channel, const BandLayout& layout, int band);

/// Quantises a channel (5.6.2), limits its scalefactors' differences (5.6.2.4) and makes sections by greedy merging
/// (5.6.3; ISO/IEC 13818-7, C.8.3). It leaves `stream.info` and `stream.tns` alone.
void code_channel(const Channel& channel, const BandLayout& layout, const Bands& bands,
                  const Scalefactors& scalefactors, ChannelStream& stream);

}  // namespace sone::aac::baseline
