#include "bench/tune/peers.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

namespace sone::bench {
namespace {

enum Column { kLadder, kPeer, kMode, kSetting, kClip, kFirstValue };

std::vector<std::string> read_row(std::istream& file) {
  std::string line;
  std::getline(file, line);
  std::istringstream fields(line);
  std::vector<std::string> row;
  for (std::string field; std::getline(fields, field, '\t');) row.push_back(field);
  return row;
}

struct Sample {
  double log_kbps;
  double score;
};

/// Linear in the logarithm of the bitrate, on the curve's rising envelope.
double interpolate_kbps(std::vector<Sample> curve, double score) {
  std::ranges::sort(curve, {}, &Sample::log_kbps);
  for (size_t i = 1; i < curve.size(); ++i) curve[i].score = std::max(curve[i].score, curve[i - 1].score + 1e-9);
  const auto above = std::ranges::lower_bound(curve.begin() + 1, curve.end() - 1, score, {}, &Sample::score);
  const auto below = above - 1;
  const double log_kbps =
      std::lerp(below->log_kbps, above->log_kbps, (score - below->score) / (above->score - below->score));
  return std::exp(
      std::clamp(log_kbps, curve.front().log_kbps + std::log(0.75), curve.back().log_kbps + std::log(1.25)));
}

}  // namespace

Peers::Peers(const std::string& path, const std::string& ladder, std::span<const Clip> clips, bool any_mode) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot read " + path);
  const std::vector<std::string> header = read_row(file);
  while (file) {
    const std::vector<std::string> row = read_row(file);
    if (row.size() != header.size() || row.size() <= kFirstValue || row[kLadder] != ladder) continue;
    if (!(any_mode || row[kMode] == "cbr") || std::ranges::count(clips, row[kClip], &Clip::name) == 0) continue;
    Values& values = curves_[row[kPeer] + " " + row[kMode]][row[kSetting]][row[kClip]];
    for (size_t i = kFirstValue; i < row.size(); ++i) values[header[i]] = std::stod(row[i]);
  }
  std::erase_if(curves_, [](const auto& curve) { return curve.second.size() < 2; });
}

bool Peers::know(const std::string& judge) const {
  if (curves_.empty()) return false;
  const Point& any_point = curves_.begin()->second.begin()->second;
  return any_point.begin()->second.contains(judge);
}

Peers::Need Peers::bitrate_for(const std::string& judge, double score) const {
  const auto mean = [](const Point& point, const std::string& column) {
    double total = 0;
    for (const auto& [clip, values] : point) total += values.at(column);
    return total / static_cast<double>(point.size());
  };
  Need least{HUGE_VAL, ""};
  for (const auto& [peer, curve] : curves_) {
    std::vector<Sample> samples;
    for (const auto& [setting, point] : curve) samples.push_back({std::log(mean(point, "kbps")), mean(point, judge)});
    const double kbps = interpolate_kbps(samples, score);
    if (kbps < least.kbps) least = {kbps, peer};
  }
  return least;
}

std::optional<double> Peers::best_on(const std::string& clip, const std::string& setting,
                                     const std::string& judge) const {
  std::optional<double> best;
  for (const auto& [peer, curve] : curves_) {
    if (!know(judge) || !peer.ends_with("cbr") || !curve.contains(setting) || !curve.at(setting).contains(clip))
      continue;
    best = std::max(best.value_or(-HUGE_VAL), curve.at(setting).at(clip).at(judge));
  }
  return best;
}

}  // namespace sone::bench
