#include "apps/batch/levelling.h"

#include <cmath>

#include "apps/batch/trial.h"
#include "apps/system/text.h"
#include "apps/tags/fields.h"
#include "codec/status.h"

namespace sone::app {
namespace {

/// EBU R 128.
constexpr double kHighestTruePeakDb = -1;
/// ReplayGain 2.0.
constexpr double kReplayGainLufs = -18;
/// Meters differ by about this much in true peak, and each new gain gives slightly other peaks.
constexpr double kPeakMarginDb = 0.1;
constexpr double kLoudnessToleranceLu = 0.05;
/// Each trial is a whole encoding. After this many, the gain only falls, until the peak is low enough.
constexpr int kMostTrialsForLoudness = 3;

Status measure_output(const Conversion& conversion, AudioInput& input, std::optional<float> quality, Level& level) {
  input.set_gain(level.gain());
  auto trial = encode_on_trial(conversion, input, quality);
  SONE_TRY(trial);
  auto measured = measure_loudness(trial->decoded);
  SONE_TRY(measured);
  level.decoded = std::move(*measured);
  return {};
}

/// The change of gain that reaches the target, or else takes the peak to just under its limit.
double gain_change_db(const Loudness& now, double target_lufs) {
  return std::min(target_lufs - *now.lufs, kHighestTruePeakDb - 2 * kPeakMarginDb - now.true_peak_db());
}

Status find_gain(const Conversion& conversion, AudioInput& input, double target_lufs, Level& level) {
  const auto source = measure_loudness(input, [&] { conversion.on_progress(input); });
  SONE_TRY(source);
  SONE_TRY(input.restart());
  if (source->loudness.lufs) level.gain_db = gain_change_db(source->loudness, target_lufs);
  for (int trial = 1;; ++trial) {
    SONE_TRY(measure_output(conversion, input, std::nullopt, level));
    const Loudness& now = level.decoded.loudness;
    if (!now.lufs || !source->loudness.lufs) {
      level.warning = "it is silent or shorter than 0.4 s, and has no loudness to set";
      return {};
    }
    const double change_db = gain_change_db(now, target_lufs);
    const bool is_held_by_peak = change_db < target_lufs - *now.lufs;
    const bool is_near = std::abs(change_db) <= (is_held_by_peak ? 2 * kPeakMarginDb : kLoudnessToleranceLu);
    const bool is_safe = now.true_peak_db() <= kHighestTruePeakDb - kPeakMarginDb;
    if (!is_safe || (!is_near && trial < kMostTrialsForLoudness)) {
      level.gain_db += change_db;
      continue;
    }
    if (target_lufs - *now.lufs > 2 * kLoudnessToleranceLu) {
      level.warning = text("its loudness is {:.1f} LUFS and not {:g}, or its true peak would pass {:g} dB", *now.lufs,
                           target_lufs, kHighestTruePeakDb);
    }
    return {};
  }
}

}  // namespace

Result<Level> measure_level(const Conversion& conversion, AudioInput& input, std::optional<float> quality) {
  Level level;
  if (const std::optional<double> target_lufs = conversion.options.level.loudness_lufs) {
    SONE_TRY(find_gain(conversion, input, *target_lufs, level));
  } else {
    SONE_TRY(measure_output(conversion, input, quality, level));
    if (!level.decoded.loudness.lufs) level.warning = "it is silent or shorter than 0.4 s, and gets no track gain";
  }
  level.album = level.decoded.loudness;
  return level;
}

void write_level(const Level& level, const LevelOptions& options, Tags& tags) {
  remove_fields(tags, describes_level);
  std::erase_if(tags.native_items, [](const NativeItem& item) { return item.name == "RVA2"; });
  if (!options.replay_gain) return;
  for (const auto& [scope, loudness] : {std::pair("TRACK", level.decoded.loudness), std::pair("ALBUM", level.album)}) {
    if (!loudness.lufs) continue;
    set_field(tags, text("REPLAYGAIN_{}_GAIN", scope), {text("{:+.2f} dB", kReplayGainLufs - *loudness.lufs)});
    set_field(tags, text("REPLAYGAIN_{}_PEAK", scope), {text("{:.6f}", loudness.true_peak)});
  }
}

std::string describe_level(const Level& level, const LevelOptions& options) {
  const Loudness& loudness = level.decoded.loudness;
  if (!loudness.lufs) return "no loudness";
  return text("{:.1f} LUFS{}, true peak {:+.1f} dB", *loudness.lufs,
              options.loudness_lufs ? text(" after {:+.1f} dB", level.gain_db) : "", loudness.true_peak_db());
}

}  // namespace sone::app
