// Other encoders' recorded scores, as curves of quality against bitrate.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "bench/tune/corpus.h"

namespace sone::bench {

class Peers {
 public:
  struct Need {
    double kbps;
    std::string peer;
  };

  /// Reads the rows of one ladder and these clips from a table with the tab-separated columns ladder, peer, mode,
  /// setting, clip, kbps and one for each judge. Modes other than "cbr" count only with `any_mode`.
  Peers(const std::string& path, const std::string& ladder, std::span<const Clip> clips, bool any_mode);

  bool know(const std::string& judge) const;
  /// The lowest bitrate at which some peer reaches this mean score: at most 25% off either end of its curve.
  Need bitrate_for(const std::string& judge, double score) const;
  /// The best score on a clip of any peer at this setting, if one was recorded.
  std::optional<double> best_on(const std::string& clip, const std::string& setting, const std::string& judge) const;

 private:
  using Values = std::map<std::string, double>;  // by column
  using Point = std::map<std::string, Values>;   // by clip
  using Curve = std::map<std::string, Point>;    // by setting
  std::map<std::string, Curve> curves_;          // by peer and mode
};

}  // namespace sone::bench
