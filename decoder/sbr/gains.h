// The levels that bring one envelope's patched signal to its transmitted energy (ISO/IEC 14496-3, 4.6.18.7.2 to 5).
#pragma once

#include <cstdint>

#include "codec/sbr/parameters.h"
#include "decoder/sbr/high_band.h"

namespace sone::sbr {

/// Keeps ratios of energies defined in silence.
inline constexpr float kTinyEnergy = 1e-12F;

/// One envelope, mapped to QMF bands.
struct MappedEnvelope {
  HighRow wanted{};        ///< E_orig
  HighRow present{};       ///< E_curr
  HighRow noise_ratio{};   ///< Q_mapped
  HighRow has_sine{};      ///< 1 in the QMF bands that get a sinusoid, else 0.
  HighRow near_sine{};     ///< 1 throughout the envelope bands that hold those, else 0.
  bool transient = false;  ///< Such an envelope gets no noise and no smoothing.
};

/// Bit k of `sines` asks for a sinusoid in QMF band k. `present` is the patched signal's energy.
MappedEnvelope map_envelope(const ChannelParameters& parameters, int envelope, const FrequencyTables& tables,
                            const AdjusterSettings& settings, uint64_t sines, const HighRow& present);

/// As powers, limited and boosted.
Levels calculate_powers(const MappedEnvelope& envelope, const FrequencyTables& tables,
                        const AdjusterSettings& settings);

}  // namespace sone::sbr
