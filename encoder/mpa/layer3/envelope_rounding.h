// Lays a granule out for encoder/search/envelope_rounding.h.
#pragma once

#include "encoder/mpa/layer3/target.h"
#include "encoder/search/envelope_rounding.h"

namespace sone::mpa::layer3 {

/// One granule of each channel, or null.
using GranuleTargets = std::array<const ChannelTarget*, 2>;
using CodedGranule = std::array<CodedChannel*, 2>;

/// Improves the lines of a granule without intensity stereo, and chooses their regions anew.
void round_envelopes(const Header& header, const GranuleSpectrum& spectrum, const GranuleTargets& targets,
                     float log2_lambda, search::EnvelopeRounder& rounder, const CodedGranule& coded);

}  // namespace sone::mpa::layer3
