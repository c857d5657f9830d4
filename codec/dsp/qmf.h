// The QMF banks of spectral band replication (ISO/IEC 14496-3, 4.6.18.4, 4.6.18.8.2 and 4.6.19.4; 3GPP TS 26.404).
#pragma once

#include <array>
#include <optional>

#include "codec/dsp/aligned.h"

namespace sone::dsp {

inline constexpr int kQmfBands = 64;
/// A row has room for a whole vector that starts at any band.
inline constexpr int kQmfRowLength = kQmfBands + 8;
/// In samples of the 64-band rate: from the input of the 64-band analysis to the output of either synthesis.
inline constexpr int kQmfDelay = 577;

/// The prototype c, with the standard's signs.
extern const std::array<float, 640> kQmfWindow;

/// The same two for the low-delay banks (CLDFB).
inline constexpr int kLowDelayQmfDelay = 64;
extern const std::array<float, 640> kLowDelayQmfWindow;

/// One value for each QMF band.
using QmfRow = std::array<float, kQmfRowLength>;

/// The subband samples of one time slot.
struct alignas(kVectorAlignment) QmfSlot {
  QmfRow re{};
  QmfRow im{};

  bool operator==(const QmfSlot&) const = default;
};

/// Copies the lowest `bands` bands of each slot, 32 at most, and clears the others.
void copy_low_bands(const QmfSlot* from, int slots, int bands, QmfSlot* to);

/// The real banks, of low-power SBR, neither write nor read QmfSlot::im. The low-delay ones are complex.
enum class QmfKind { complex, real, low_delay };

/// A tone gives the same magnitudes through 32 bands at half the rate as through 64.
class QmfAnalysis {
 public:
  /// 32 bands, or 64 unless it is real.
  explicit QmfAnalysis(int bands, QmfKind kind = QmfKind::complex);

  /// Takes `bands` samples for each slot and writes the lowest `bands` bands. Samples are limited to +-2^24, so that
  /// energies stay finite whatever comes in.
  void analyse(const float* samples, int slots, QmfSlot* output);
  bool operator==(const QmfAnalysis&) const = default;

 private:
  std::optional<QmfSlot> rotations_;  // by band
  int bands_;
  AlignedVector<float> window_;   // oldest sample's tap first
  AlignedVector<float> samples_;  // nine slots of history, then the new ones
};

/// With 32 bands it is the downsampled bank, which ignores the upper half of each slot.
class QmfSynthesis {
 public:
  /// 32 or 64 bands. `gain` scales the output at no cost.
  explicit QmfSynthesis(int bands, QmfKind kind = QmfKind::complex, float gain = 1);

  /// Gives `bands` samples for each slot.
  void synthesise(const QmfSlot* input, int slots, float* samples);
  bool operator==(const QmfSynthesis&) const = default;

 private:
  std::optional<QmfSlot> rotations_;
  int bands_;
  QmfKind kind_;
  AlignedVector<float> window_;
  AlignedVector<float> modulated_;  // the standard's v, 2 * bands values a slot: nine slots of history, then new ones
};

}  // namespace sone::dsp
