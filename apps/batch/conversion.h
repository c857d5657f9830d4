// One input to one output: the part that `encode` and `decode` share.
#pragma once

#include <chrono>
#include <cmath>
#include <functional>
#include <memory>
#include <string>

#include "apps/audio/joined_parts.h"
#include "apps/audio/loudness.h"
#include "apps/options/options.h"

namespace sone::app {

/// What measuring has found, before an output is written.
struct Level {
  double gain_db = 0;
  LoudnessMeasurement decoded;  ///< Of the output at that gain.
  Loudness album;
  std::string warning;

  float gain() const { return static_cast<float>(std::pow(10, gain_db / 20)); }
};

/// What the search for a target grade has found.
struct Grading {
  float quality = 0;
  std::optional<double> odg;
  std::string shortfall;  ///< Why the target is not reached; empty if it is.
};

/// What trial encodings have found, as far as the options ask for it.
struct Findings {
  std::optional<Grading> grading{};
  std::optional<Level> level{};

  std::optional<float> quality() const { return grading ? std::optional(grading->quality) : std::nullopt; }
};

struct Job {
  std::string input;  ///< A path; with `parts`, only a name for messages.
  std::string output;
  std::vector<Part> parts{};
  Fields fields{};                     ///< A cue sheet's, which replace the input's own.
  bool makes_folders = false;          ///< Create the folders that lead to the output.
  bool skipped = false;                ///< There is nothing to do,
  bool is_redundant = false;           ///< because the input is its own output, or another job's input as well.
  std::optional<Error> objection{};    ///< Why it cannot be done.
  std::optional<Findings> findings{};  ///< If it has been measured with the rest of its album.
};

struct Destination {
  std::unique_ptr<AudioOutput> output;
  std::string description;  ///< For the summary line.
  std::string advice{};     ///< For the end of that line.
};

/// What differs between `encode` and `decode`.
struct Direction {
  bool encodes = false;
  bool clips = false;     ///< The output cannot hold values beyond full scale.
  std::string extension;  ///< Of the outputs whose names the program chooses.
  TagFormat tag_format = TagFormat::none;
  std::string side_input;  ///< A file that open_output reads too, or empty.
  /// Pass everything on as it comes. With a pipe for input that is a recording, which cannot be made again.
  bool live = false;
  /// May set the input's sample rate. A `quality` takes the place of that in the options.
  std::function<Result<Destination>(AudioInput& input, OutputFile& file, int threads, std::optional<float> quality)>
      open_output;
};

struct Outcome {
  std::string summary;
  std::vector<std::string> warnings;
  double audio_seconds = 0;
  bool misses_target = false;
};

struct Conversion {
  const Direction& direction;
  const ConversionOptions& options;
  const Tags& requested_tags;
  int threads = 1;
  /// Called after each block.
  std::function<void(const AudioInput& input)> on_progress;

  Result<AudioInput> open_input(const Job& job) const;
  /// Leaves the input at its start.
  Result<Findings> run_trials(AudioInput& input) const;
  Result<Outcome> run(const Job& job) const;
};

/// "250x real time".
std::string describe_speed(double audio_seconds, std::chrono::steady_clock::time_point started);

}  // namespace sone::app
