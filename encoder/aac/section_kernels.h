// The vector work of choose_sections(), with a codebook in each lane.
#pragma once

#include <array>

#include "encoder/aac/channel_coding.h"

namespace sone::aac {

/// The codebooks that a section of quantised values can have, in the order of the columns of CodeLengths: those of its
/// rows for pairs, and then those of its rows for quadruples.
inline constexpr std::array<int, 12> kSectionCodebooks = {5, 6, 7, 8, 9, 10, 11, kZeroCodebook, 1, 2, 3, 4};
using SectionCosts = std::array<float, kSectionCodebooks.size()>;

/// Counts the bits of each band that is neither noise nor intensity in each of kSectionCodebooks, without escape
/// sequences. Where a codebook cannot code a band it gets at least LengthRow::kImpossible.
void count_band_bits(const BandLayout& layout, const ChannelCoding& coding, SectionCosts* bits);

}  // namespace sone::aac
