// One input to one output: the part that `encode` and `decode` share.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "apps/options/options.h"

namespace sone::app {

struct Job {
  std::string input;
  std::string output;
  bool makes_folders = false;      ///< Create the folders that lead to the output.
  bool skipped = false;            ///< There is nothing to do.
  std::optional<Error> objection;  ///< Why it cannot be done.
};

struct Destination {
  std::unique_ptr<AudioOutput> output;
  std::string description;  ///< For the summary line.
};

/// The part that they do not share.
struct Direction {
  bool encodes = false;
  bool clips = false;     ///< The output cannot hold values beyond full scale.
  std::string extension;  ///< Of the outputs whose names the program chooses.
  TagFormat tag_format = TagFormat::none;
  std::string side_input;  ///< A file that open_output reads too, or empty.
  /// Pass everything on as it comes. With a pipe for input that is a recording, which cannot be made again.
  bool live = false;
  /// May set the input's sample rate.
  std::function<Result<Destination>(AudioInput& input, OutputFile& file, int threads)> open_output;
};

struct Outcome {
  std::string summary;
  std::vector<std::string> warnings;
  double audio_seconds = 0;
};

struct Conversion {
  const Direction& direction;
  const ConversionOptions& options;
  const Tags& requested_tags;
  int threads = 1;
  /// Called after each block.
  std::function<void(const AudioInput& input)> on_progress;

  Result<Outcome> run(const Job& job) const;
};

/// "250x real time".
std::string describe_speed(double audio_seconds, std::chrono::steady_clock::time_point started);

}  // namespace sone::app
