// Stereo to mono in the parameter domain, so that SBR runs once for a pair (3GPP TS 26.402).
#pragma once

#include <array>

#include "codec/sbr/parameters.h"

namespace sone::sbr {

/// One grid from the borders of both channels, and in each of its cells the mean of the two.
ChannelParameters merge_channels(const std::array<ChannelParameters, 2>& pair, const FrequencyTables& tables);

}  // namespace sone::sbr
