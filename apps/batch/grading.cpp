#include "apps/batch/grading.h"

#include <algorithm>
#include <cmath>

#include "apps/batch/trial.h"
#include "apps/compare/comparison.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

/// Qualities count in hundredths here, so that the summary's figure gives the same bytes with -q.
constexpr int kLowest = 0;
constexpr int kHighest = 1000;
constexpr int kFirstTried = 400;
/// A grade this little above the target ends the search. It stands for about 1% of the bits.
constexpr double kOdgTolerance = 0.015;
/// So do two qualities this near on either side of it, which also differ by that much.
constexpr int kQualityTolerance = 4;
/// What distortion_index() typically gains for each hundredth.
constexpr double kTypicalSlope = 0.006;

/// Undoes the last step of PEAQ (ITU-R BS.1387), which flattens the grade at both ends.
double distortion_index(double odg) {
  const double share = std::clamp((odg + 3.98) / 4.2, 1e-3, 1 - 1e-3);
  return std::log(share / (1 - share));
}

struct Point {
  int quality;
  double odg;
};

float quality_of(int hundredths) { return static_cast<float>(hundredths) / 100; }

Result<Scores> grade(const Conversion& conversion, AudioInput& input, int quality) {
  auto trial = encode_on_trial(conversion, input, quality_of(quality));
  SONE_TRY(trial);
  const auto comparison = compare_quietly(input, trial->decoded, [&] { conversion.on_progress(input); });
  SONE_TRY(comparison);
  SONE_TRY(input.restart());
  return comparison->scores;
}

/// Between a quality that is too low and one that is enough it interpolates, but keeps clear of both so that each trial
/// narrows the range. Beyond one it takes a step that grows with each miss.
int next_quality(const std::optional<Point>& failed, const std::optional<Point>& passed, double target_odg,
                 int trials) {
  const Point& known = failed ? *failed : *passed;
  const double shortfall = distortion_index(target_odg + kOdgTolerance / 2) - distortion_index(known.odg);
  if (failed && passed) {
    const double share = shortfall / (distortion_index(passed->odg) - distortion_index(failed->odg) + 1e-9);
    const double range = passed->quality - failed->quality;
    return failed->quality + static_cast<int>(std::lround(range * std::clamp(share, 0.15, 0.85)));
  }
  const double step = std::max<double>(std::abs(shortfall) / kTypicalSlope, kQualityTolerance) * trials;
  return static_cast<int>(std::clamp<double>(known.quality + (failed ? step : -step), kLowest, kHighest));
}

}  // namespace

Result<Grading> find_quality(const Conversion& conversion, AudioInput& input, double target_odg) {
  std::optional<Point> failed, passed, best;
  for (int quality = kFirstTried, trials = 1;; quality = next_quality(failed, passed, target_odg, trials++)) {
    const Result<Scores> scores = grade(conversion, input, quality);
    SONE_TRY(scores);
    if (!scores->odg && passed) break;
    if (!scores->odg)
      return Grading{quality_of(kHighest), std::nullopt, "it has no grade to aim by: " + scores->why_no_grade};
    const Point point{quality, *scores->odg};
    (point.odg >= target_odg ? passed : failed) = point;
    if (!best || point.odg > best->odg) best = point;
    if (!passed && quality == kHighest) {
      return Grading{quality_of(best->quality), best->odg,
                     text("its best grade is {:.2f}, short of --target-odg {:g}", best->odg, target_odg)};
    }
    if (!passed) continue;
    const bool is_narrow = failed && passed->quality - failed->quality <= kQualityTolerance;
    if (is_narrow || passed->quality == kLowest || passed->odg <= target_odg + kOdgTolerance) break;
  }
  return Grading{quality_of(passed->quality), passed->odg, ""};
}

}  // namespace sone::app
