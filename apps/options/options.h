// What the command line asks for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "apps/audio/audio_input.h"
#include "apps/audio/audio_output.h"
#include "apps/options/encoder_choice.h"
#include "apps/tags/tags.h"

namespace sone::app {

/// Which files to convert, and to where.
struct BatchOptions {
  std::vector<std::string> inputs;  ///< Files and folders.
  std::vector<std::string> lists;   ///< Files that name inputs.
  std::string output;               ///< A file or a folder; empty for beside each input.
  bool join = false;                ///< Make one output of all the inputs.
  bool force = false;
  bool skip_existing = false;
  bool quiet = false;
  int threads = 0;  ///< 0 for one per core.
};

struct LevelOptions {
  std::optional<double> loudness_lufs;
  bool replay_gain = false;

  bool is_wanted() const { return loudness_lufs || replay_gain; }
};

/// What `encode` and `decode` share.
struct ConversionOptions {
  BatchOptions batch;
  InputOptions input;
  TagOptions tags;
  LevelOptions level;
  std::optional<double> target_odg;
};

struct EncodeOptions : ConversionOptions {
  EncoderRequest encoder;
};

struct DecodeOptions : ConversionOptions {
  std::optional<PcmContainer> container;
  SampleFormat sample_format = SampleFormat::s16;
};

struct InfoOptions {
  std::string input;
  bool json = false;
  bool frames = false;
  bool loudness = false;
  int track = 0;
};

}  // namespace sone::app
