// The envelope adjuster's kernels, which work on the QMF bands from kx up.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/dsp/qmf.h"
#include "codec/sbr/frequency_tables.h"

namespace sone::sbr {

/// One value for each QMF band from kx up to k2; zeros above those.
using HighRow = std::array<float, kMaxBands>;

/// What makes a patched signal into the wanted one: its gain, and the noise and sinusoids to add.
struct Levels {
  HighRow gain{};
  HighRow noise{};
  HighRow sine{};

  bool operator==(const Levels&) const = default;
};

/// How far the noise and the sinusoids have run.
struct Oscillators {
  int noise_index = 0;
  int sine_index = 0;  ///< In quarter turns.

  /// Over `bands` bands; `slots` may be negative.
  void advance(int64_t slots, int bands);

  bool operator==(const Oscillators&) const = default;
};

/// The mean energy of each band's samples, times `scale`.
HighRow measure_energy(std::span<const dsp::QmfSlot> slots, const FrequencyTables& tables, float scale);

/// In place: Y = gain X + noise V + sine j^index, with the sinusoids conjugated in odd bands (ISO/IEC
/// 14496-3, 4.6.18.7.6).
void apply_levels(const Levels& levels, const FrequencyTables& tables, Oscillators& oscillators,
                  std::span<dsp::QmfSlot> slots);

}  // namespace sone::sbr
