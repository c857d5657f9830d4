// From PCM to weighted spectra: a psychoacoustic model, block switching and the filterbank.
//
// All channels switch blocks together, as mid/side stereo needs.
#pragma once

#include <memory>
#include <span>

#include "encoder/chain/format_encoder.h"
#include "encoder/mpa/layer3/spectrum.h"

namespace sone::mpa::layer3 {

class Analyser {
 public:
  /// How many samples any of them reads before a segment and after it.
  static constexpr int kHistory = 7 * kGranuleLines;
  static constexpr int kLookahead = 4 * kGranuleLines;

  virtual ~Analyser() = default;

  /// One spectrum for each granule of the segment, with its estimates. They last until the next call.
  virtual std::span<const GranuleSpectrum> analyse(const Segment& segment) = 0;
};

/// sone's own model. `plan` must outlive it, and the next.
std::unique_ptr<Analyser> make_masking_analyser(const StreamPlan& plan);
/// Model 1 or 2 of ISO/IEC 11172-3, Annex D.
std::unique_ptr<Analyser> make_iso_analyser(const StreamPlan& plan);

}  // namespace sone::mpa::layer3
