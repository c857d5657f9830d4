// sone compare and sone roundtrip.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "apps/audio/audio_input.h"
#include "apps/options/encoder_choice.h"
#include "apps/system/terminal.h"

namespace sone::app {

/// What to do with the measurements.
struct VerdictOptions {
  bool json = false;
  std::optional<double> min_odg;
  std::string report_path;
  bool force = false;  ///< Overwrite the report.
};

struct CompareOptions {
  std::string reference;
  std::string test;
  InputOptions input;
  VerdictOptions verdict;
};

struct RoundtripOptions {
  std::vector<std::string> inputs;
  InputOptions input;
  EncoderRequest encoder;
  std::vector<Codec> codecs;  ///< Each is tried at each bitrate and quality. Any of the three may be empty.
  std::vector<double> bitrates_kbps;
  std::vector<float> qualities;
  VerdictOptions verdict;
};

ExitStatus run_compare(const CompareOptions& options);
ExitStatus run_roundtrip(const RoundtripOptions& options);

}  // namespace sone::app
