#pragma once

#include <optional>
#include <string>
#include <vector>

#include "apps/audio/audio_source.h"

namespace sone::app {

struct InputOptions {
  DecoderConfig decoder;         ///< Its `downmix`, `strict` and `track` hold for every kind of file.
  std::optional<PcmLayout> raw;  ///< For a file of bare samples.
  int sample_rate_hz = 0;        ///< To resample to; 0 keeps the file's.
  double start_seconds = 0;
  std::optional<double> duration_seconds;
  bool live = false;                ///< Never wait for the end of a pipe.
  bool prefers_own_codecs = false;  ///< Of an MP4 file's tracks, pass over those that are neither AAC nor MPEG audio.
};

/// What an AudioInput reads: one file, or parts of several.
class Programme {
 public:
  virtual ~Programme() = default;

  virtual const SourceInfo& info() const = 0;
  /// Null if there is not just one.
  virtual InputFile* file() const { return nullptr; }
  virtual Result<Tags> read_tags() = 0;

  /// The next samples; none at the end.
  virtual Result<PcmBlock> read() = 0;
  /// Goes to this sample. A pipe can do so only before the first read().
  virtual Status start_at(int64_t sample) = 0;

  /// What was concealed, skipped or missing; empty if nothing was.
  virtual std::string describe_damage() const = 0;
  /// What else the user should know.
  virtual std::vector<std::string> remarks() const = 0;
};

}  // namespace sone::app
