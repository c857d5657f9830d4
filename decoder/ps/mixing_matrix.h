// The matrices that make left and right from the mono signal and its decorrelated copy (ISO/IEC 14496-3, 8.6.4.6).
#pragma once

#include <array>

#include "codec/ps/mixing.h"
#include "decoder/ps/parameter_decoder.h"

namespace sone::ps {

/// One complex matrix for each parameter band.
struct Matrices {
  using Row = std::array<float, kMaxParameterBands>;
  std::array<Row, kCoefficientCount> re{};
  std::array<Row, kCoefficientCount> im{};

  bool operator==(const Matrices&) const = default;
};

/// Those of an envelope's level differences and coherences, by procedure Ra or Rb. They are real.
Matrices mixing_matrices(const Envelope& envelope, const FrameParameters& frame);

/// Turns matrices by the phases of successive envelopes, smoothed over three (ISO/IEC 14496-3, 8.6.4.6.3.2).
class PhaseRotator {
 public:
  void rotate(const Envelope& envelope, const Layout& layout, Matrices& matrices);
  bool operator==(const PhaseRotator&) const = default;

 private:
  /// The indices of the last envelope, then of the one before it.
  using History = std::array<Indices, 2>;
  History ipd_{};
  History opd_{};
};

}  // namespace sone::ps
