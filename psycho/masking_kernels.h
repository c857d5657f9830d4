// The vector work of the masking model.
#pragma once

#include "psycho/masking.h"

namespace sone::psycho {

/// The short FFT's power in each zone. A vector past the last edge must be readable.
void sum_zones(const float* power, const ZoneEdges& edges, ZoneValues& sums);

/// Mask::weight from the long FFT's power, if that is played `volume` times as strong.
void spectral_weights(const float* power, const Partitions& partitions, const MaskingTuning& tuning, float volume,
                      PartitionValues& weights);

struct EnvelopeRule {
  std::span<const float> shares;  ///< Of each of the mask's slots in the frame's level.
  float forward_decay;            ///< Per slot.
  float backward_decay;
  float exponent;
};

/// Mask::temporal_weight from the levels of the mask's slots, which half as many earlier ones precede.
void temporal_weights(const ZoneValues* levels, const EnvelopeRule& rule, ZoneValues* temporal_weight);

}  // namespace sone::psycho
