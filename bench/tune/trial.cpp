#include "bench/tune/trial.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "apps/system/text.h"
#include "bench/tune/judges.h"
#include "codec/worker_pool.h"

namespace sone::bench {
namespace {

using app::text;

/// function(0), function(1) and so on, computed in parallel.
template <typename Function>
auto map_in_parallel(size_t count, int threads, Function function) {
  std::vector<decltype(function(0))> results(count);
  WorkerPool pool(resolve_threads(threads));
  std::vector<std::future<void>> tasks;
  for (size_t i = 0; i < count; ++i) tasks.push_back(pool.submit([&, i](int) { results[i] = function(i); }));
  for (std::future<void>& task : tasks) task.get();
  return results;
}

double mean(const std::vector<double>& values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

std::string describe_variables(const peaq::Variables& variables) {
  std::string line = " |";
  for (int v = 0; v < peaq::kVariableCount; ++v) line += text(" {} {:.4g}", peaq::kVariableNames[v], variables[v]);
  return line;
}

}  // namespace

double Trial::Point::kbps() const {
  double total = 0;
  for (const Coding& coding : codings) total += coding.kbps;
  return total / static_cast<double>(codings.size());
}

std::string Trial::Point::setting() const {
  return config->rate_mode == RateMode::quality ? text("q{}", config->quality)
                                                : text("{}", config->bitrate_bps / 1000.0);
}

Trial::Trial(const Experiment& experiment, const Tunings& tuning) : experiment_(experiment) {
  for (const Ladder& ladder : experiment.ladders) {
    for (const EncoderConfig& config : ladder.settings) {
      const auto code = [&](size_t i) { return code_clip(ladder.clips[i], config, tuning); };
      points_.push_back({&ladder, &config, map_in_parallel(ladder.clips.size(), experiment.threads, code), {}});
    }
  }
}

const std::vector<double>& Trial::scores(Point& point, const std::string& name) const {
  std::vector<double>& scores = point.scores[name];
  const auto score = [&](size_t i) { return judge(name, point.ladder->clips[i], point.codings[i].decoded); };
  if (scores.empty()) scores = map_in_parallel(point.codings.size(), experiment_.threads, score);
  return scores;
}

double Trial::bits_ratio(const std::string& judge) {
  std::vector<double> logs;
  for (Point& point : points_) {
    const Peers& peers = point.ladder->peers;
    if (!peers.know(judge)) return NAN;
    logs.push_back(std::log(point.kbps() / peers.bitrate_for(judge, mean(scores(point, judge))).kbps));
  }
  return std::exp(mean(logs));
}

std::string Trial::describe_ratios() {
  std::string line;
  for (const std::string& judge : experiment_.judges) {
    const double ratio = bits_ratio(judge);
    if (!std::isnan(ratio)) line += text("{}{} {:.4f}", line.empty() ? "" : ", ", judge, ratio);
  }
  return line;
}

std::string Trial::describe_means(Point& point) const {
  const Ladder& ladder = *point.ladder;
  double audio_seconds = 0, cpu_seconds = 0;
  for (size_t i = 0; i < ladder.clips.size(); ++i) {
    const app::Audio& audio = ladder.clips[i].audio;
    audio_seconds += static_cast<double>(audio.pcm.size()) / audio.format.channels / audio.format.sample_rate_hz;
    cpu_seconds += point.codings[i].encoder_cpu_seconds;
  }
  std::string line =
      text("{} {}: {:.1f} kbit/s, {:.0f}x", ladder.name, point.setting(), point.kbps(), audio_seconds / cpu_seconds);
  for (const std::string& judge : experiment_.judges) {
    const std::vector<double>& each = scores(point, judge);
    line += text(" | {} {:.3f}", judge, mean(each));
    if (ladder.peers.know(judge)) {
      const Peers::Need need = ladder.peers.bitrate_for(judge, mean(each));
      line += text(", {:.3f} of {}", point.kbps() / need.kbps, need.peer);
    }
    const auto worst = std::ranges::min_element(each);
    line += text(", worst {} {:.2f}", ladder.clips[worst - each.begin()].name, *worst);
  }
  return line + "\n";
}

std::string Trial::describe_clips(Point& point, Detail detail) const {
  const Ladder& ladder = *point.ladder;
  std::string lines;
  peaq::Variables means{};
  for (size_t i = 0; i < ladder.clips.size(); ++i) {
    std::string line = text("  {:<26}{:6.1f}", ladder.clips[i].name, point.codings[i].kbps);
    for (const std::string& judge : experiment_.judges) {
      const double score = scores(point, judge)[i];
      line += text(" | {} {:6.3f}", judge, score);
      if (const auto best = ladder.peers.best_on(ladder.clips[i].name, point.setting(), judge))
        line += text(" ({:+.2f})", score - *best);
    }
    if (detail.variables) {
      const peaq::Variables variables = peaq_grade(ladder.clips[i], point.codings[i].decoded).variables;
      for (int v = 0; v < peaq::kVariableCount; ++v)
        means[v] += variables[v] / static_cast<double>(ladder.clips.size());
      line += describe_variables(variables);
    }
    if (detail.rows) lines += line + "\n";
  }
  return detail.variables ? lines + "  mean" + describe_variables(means) + "\n" : lines;
}

std::string Trial::describe(Detail detail) {
  std::string lines;
  for (Point& point : points_) lines += describe_means(point) + describe_clips(point, detail);
  return lines;
}

void Trial::save(const std::string& folder) const {
  for (const Point& point : points_) {
    for (size_t i = 0; i < point.codings.size(); ++i) {
      const Clip& clip = point.ladder->clips[i];
      const int channels = clip.audio.format.channels;
      save_wav(text("{}/{}.wav", folder, clip.name), clip.reference, channels);
      save_wav(text("{}/{}.{}-{}.wav", folder, clip.name, point.ladder->name, point.setting()),
               point.codings[i].decoded, channels);
    }
  }
}

}  // namespace sone::bench
