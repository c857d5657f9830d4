// The tables of ISO/IEC 14496-3, subpart 8.
#pragma once

#include <array>
#include <cstdint>

#include "codec/bits/delta_code.h"

namespace sone::ps {

/// Df codes differences over frequency and Dt over time (ISO/IEC 14496-3, Annex 8.B).
extern const DeltaCode kIidCoarseDf, kIidCoarseDt, kIidFineDf, kIidFineDt, kIccDf, kIccDt;
extern const DeltaCode kIpdDf, kIpdDt, kOpdDf, kOpdDt;

/// Level differences, from the lowest index up; index 0 is in the middle. Positive means that left is louder.
extern const std::array<float, 15> kCoarseIidDb;
extern const std::array<float, 31> kFineIidDb;
/// Correlations, from 1 down to -1.
extern const std::array<float, 8> kIccGrid;

/// The hybrid filters' prototypes, named for the number of stereo bands and the number Q of outputs.
using HybridPrototype = std::array<float, 13>;
extern const HybridPrototype kPrototype20Q8, kPrototype20Q2, kPrototype34Q12, kPrototype34Q8, kPrototype34Q4;

struct HybridBand {
  uint8_t qmf_band;
  uint16_t outputs;  ///< Bit q is set if it takes output q of that band's hybrid filter; 0 if the band is not split.
  uint8_t parameter_band;
  bool conjugate;  ///< It holds negative frequencies, so phase rotations are reversed.
  float centre;    ///< In QMF bands; only where the decorrelator is an all-pass chain.
};
extern const std::array<HybridBand, 71> kHybridBands20;
extern const std::array<HybridBand, 91> kHybridBands34;

/// A parameter band as a weighted mean of adjacent bands of another resolution.
struct BandMapping {
  uint8_t first_source;
  uint8_t weights[4];
  uint8_t divisor;
};
extern const std::array<BandMapping, 20> kMap10To20, kMap34To20;
extern const std::array<BandMapping, 34> kMap10To34, kMap20To34;

struct AllpassLink {
  float coefficient;
  int delay_slots;
  float fractional_delay;
};
extern const std::array<AllpassLink, 3> kAllpassLinks;

}  // namespace sone::ps
