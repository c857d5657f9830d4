#include "bench/tune/corpus.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "apps/audio/resampler.h"
#include "bench/checked.h"
#include "psycho/peaq/tables.h"

namespace sone::bench {
namespace {

bool is_selected(const CorpusSelection& selection, const std::string& name, int position) {
  return selection.patterns.empty() || std::ranges::any_of(selection.patterns, [&](const std::string& pattern) {
           if (pattern == "fit" || pattern == "confirm") return (position % 2 == 0) == (pattern == "fit");
           return name.find(pattern) != std::string::npos;
         });
}

}  // namespace

std::vector<Clip> load_clips(const CorpusSelection& selection, int channels) {
  std::set<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(selection.folder)) {
    if (entry.path().extension() == ".flac" || entry.path().extension() == ".wav") paths.insert(entry.path());
  }
  app::InputOptions options;
  options.duration_seconds = selection.seconds;
  std::vector<Clip> clips;
  int position = 0;
  for (const std::filesystem::path& path : paths) {
    if (checked(app::AudioInput::open(path)).format().channels != channels) continue;
    if (!is_selected(selection, path.stem(), position++)) continue;
    app::Audio audio = checked(app::read_audio(path, options));
    auto reference = checked(app::resample(audio.pcm, audio.format.sample_rate_hz, peaq::kSampleRateHz, channels));
    clips.push_back({path.stem(), std::move(audio), std::move(reference)});
  }
  if (clips.empty()) throw std::runtime_error("no clip in " + selection.folder + " is selected");
  return clips;
}

}  // namespace sone::bench
