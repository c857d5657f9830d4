// Presents measurements as text, JSON and a report, and decides the exit status.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "apps/compare/commands.h"
#include "apps/compare/comparison.h"
#include "apps/report/recorder.h"
#include "apps/system/output_file.h"

namespace sone::app {

/// How a round trip went.
struct Trip {
  std::string setting;  ///< As on the command line, such as "-b 128".
  double encode_speed;  ///< In multiples of real time.
  double decode_speed;
};

struct Measurement {
  std::string reference_name;
  std::string test_name;  ///< Empty after a round trip.
  std::string codec;      ///< Of the test, as is the bitrate, if it is a coded stream.
  std::optional<double> bitrate_kbps;
  std::optional<Trip> trip;
  PcmFormat format;  ///< The reference's. Counts of samples are at its rate.
  Comparison comparison;
  std::unique_ptr<Recorder> recording;  ///< For the report.
};

class Verdict {
 public:
  /// Fails at once if the report cannot be written, or would replace an input.
  static Result<Verdict> create(const VerdictOptions& options, const std::vector<std::string>& inputs);

  Result<Measurement> measure(NamedInput& reference, NamedInput& test) const;
  /// Prints its line, unless the output is JSON.
  Status add(Measurement measurement);
  /// Prints the JSON, which is an array if `as_list`, and writes the report.
  ExitStatus finish(bool as_list);

 private:
  explicit Verdict(VerdictOptions options) : options_(std::move(options)) {}

  Status write_outputs(bool as_list);

  VerdictOptions options_;
  std::optional<OutputFile> report_;
  std::vector<Measurement> measurements_;
};

}  // namespace sone::app
