// The SSR profile's synthesis: four small filterbanks, gain compensation and the inverse PQF (ISO/IEC 13818-7, 16.3).
#pragma once

#include <array>
#include <optional>

#include "codec/aac/filterbank.h"
#include "codec/aac/gain_control.h"
#include "codec/aac/pqf.h"

namespace sone::aac {

class SsrSynthesis {
 public:
  /// Only the lowest `bands` quarters of the spectrum are decoded.
  explicit SsrSynthesis(int bands) : bands_(bands) {}

  /// `filterbank` has a length of kPqfBandLength.
  void synthesise(const float* spectrum, Window window, const std::optional<GainControl>& control,
                  Filterbank& filterbank, float* samples);

 private:
  int bands_;
  std::array<GainFunction, kPqfBands> gain_functions_;
  PqfFrame overlap_{};
  PqfSynthesis pqf_;
};

}  // namespace sone::aac
