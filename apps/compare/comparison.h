// How much a test signal differs from its reference.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "apps/compare/aligned_pair.h"
#include "apps/report/recorder.h"
#include "psycho/peaq/network.h"

namespace sone::app {

struct Scores {
  std::optional<double> odg;
  std::string why_no_grade;
  std::optional<double> nmr_db;              ///< None if the reference is silent.
  std::optional<peaq::Variables> variables;  ///< For one or two channels with a grade.
};

struct Comparison {
  /// PEAQ knows one or two channels. With more, these are the means over the channels that have each value.
  Scores scores;
  std::vector<Scores> channels;  ///< With more than two: each on its own.
  std::optional<double> snr_db;  ///< None if the reference is silent.

  PcmFormat format;               ///< The reference's. Counts of samples are at its rate.
  int64_t compared_samples = 0;   ///< Where the two overlap.
  int delay_samples = 0;          ///< By how much the test is late.
  int64_t length_difference = 0;  ///< The test's length less the reference's.
};

/// Reads both inputs to their end, and shows progress and warnings. `recorder` may be null.
Result<Comparison> compare(NamedInput& reference, NamedInput& test, Recorder* recorder);

}  // namespace sone::app
