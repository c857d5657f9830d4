// One option for each subband of one or two sources, so that distortion is least within a number of bits.
#pragma once

#include <span>

#include "encoder/mpa/layer12/options.h"

namespace sone::mpa::layer12 {

/// The least lambda, within a few percent, whose choices fit. Leaves those in `choices`. A good guess saves time, and
/// changes no result.
float fit_lambda(std::span<const Options> options, int bits, Choice* choices, float guess = 1);

/// Spends what the choices leave of `bits`, wherever a bit gains most. Each change lowers a subband's distortion, so
/// there are fewer changes than options.
void spend_remainder(std::span<const Options> options, int bits, Choice* choices);

}  // namespace sone::mpa::layer12
