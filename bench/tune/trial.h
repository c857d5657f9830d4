// One set of constants, tried on every clip at every setting.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "bench/tune/coding.h"
#include "bench/tune/peers.h"

namespace sone::bench {

/// A codec at several bitrates or qualities, with the audio to try it on and the encoders to beat.
struct Ladder {
  std::string name;
  std::vector<EncoderConfig> settings;
  std::vector<Clip> clips;
  Peers peers;
};

struct Experiment {
  std::vector<Ladder> ladders;
  std::vector<std::string> judges;
  int threads = 0;
};

struct Detail {
  bool rows = false;       ///< One line for each clip.
  bool variables = false;  ///< PEAQ's eleven.
};

class Trial {
 public:
  /// Encodes and decodes. A judge, which may take much longer, runs only when its score is needed.
  Trial(const Experiment& experiment, const Tunings& tuning);

  /// sone's bits over the best peer's for the same mean score: the geometric mean over all settings.
  double bits_ratio(const std::string& judge);
  /// "peaq 0.93, zimtohrli 0.97"
  std::string describe_ratios();
  /// A line for each setting.
  std::string describe(Detail detail);
  /// Writes each decoded clip, and its reference, as WAV.
  void save(const std::string& folder) const;

 private:
  struct Point {
    const Ladder* ladder;
    const EncoderConfig* config;
    std::vector<Coding> codings;                        // by clip
    std::map<std::string, std::vector<double>> scores;  // by judge and clip

    double kbps() const;
    /// The bitrate in kbit/s, or "q" and the quality.
    std::string setting() const;
  };

  const std::vector<double>& scores(Point& point, const std::string& judge) const;
  std::string describe_means(Point& point) const;
  std::string describe_clips(Point& point, Detail detail) const;

  const Experiment& experiment_;
  std::vector<Point> points_;
};

}  // namespace sone::bench
