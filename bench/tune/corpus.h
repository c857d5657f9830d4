#pragma once

#include <string>
#include <vector>

#include "apps/audio/audio_input.h"

namespace sone::bench {

struct Clip {
  std::string name;
  app::Audio audio;
  std::vector<float> reference;  ///< At the judges' sample rate.
};

struct CorpusSelection {
  std::string folder;
  /// Parts of names, or "fit" or "confirm" for every other clip from the first or the second on. Empty for all.
  std::vector<std::string> patterns;
  std::optional<double> seconds;  ///< From the start of each clip.
};

/// The selected FLAC and WAV files that have this many channels, in order of name.
std::vector<Clip> load_clips(const CorpusSelection& selection, int channels);

}  // namespace sone::bench
