// What stands in for bad or lost SBR data (3GPP TS 26.402).
#pragma once

#include <array>

#include "codec/sbr/parameters.h"

namespace sone::sbr {

/// One envelope without sinusoids, from the end of the frame before to the frame's edge. A level falls by 3 dB and a
/// balance moves towards the centre; the noise floor and the inverse filtering stay.
QuantisedChannel concealed_channel(const QuantisedChannel& previous, bool balance, const FrequencyTables& tables,
                                   int time_slots);

/// These two restate concealed channels, for time deltas that come with another step or stereo mode.
void convert_amp_res(QuantisedChannel& channel, AmpRes amp_res);
void convert_coupling(std::array<QuantisedChannel, 2>& pair, bool to_coupled);

}  // namespace sone::sbr
