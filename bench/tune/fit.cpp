#include "bench/tune/fit.h"

#include <cmath>

#include "apps/system/terminal.h"
#include "apps/system/text.h"
#include "bench/checked.h"

namespace sone::bench {
namespace {

/// Any change of a constant reshuffles the quantisation errors. A judge's loss below this share of the bits is taken
/// for that noise, and so is a mean gain below kLeastGain.
constexpr double kTolerableLoss = 0.002;
constexpr double kLeastGain = 0.001;
/// Levels move by this many decibels for a step of 1.
constexpr float kDbPerStep = 5;

float moved(const Constant& constant, float value, float step) {
  if (constant.name.find("_db") != std::string_view::npos) return value + kDbPerStep * step;
  return value == 0 ? step : value * std::exp(step);
}

class Search {
 public:
  Search(const Experiment& experiment, const Tunings& start) : experiment_(experiment), best_(start) {
    Trial trial(experiment, start);
    keep(trial, "start");
  }

  const Tunings& best() const { return best_; }

  bool try_step(const Constant& constant, float step) {
    Tunings tuning = best_;
    tuning.*constant.member = moved(constant, best_.*constant.member, step);
    Trial trial(experiment_, tuning);
    if (!is_better(trial)) return false;
    best_ = tuning;
    keep(trial, app::text("{}={:.4g}", constant.name, tuning.*constant.member));
    return true;
  }

 private:
  /// Stops at the first judge that objects, so list the quickest first.
  bool is_better(Trial& trial) const {
    double gain = 0;
    for (const auto& [judge, ratio] : ratios_) {
      const double saving = std::log(ratio / trial.bits_ratio(judge));
      if (saving < -kTolerableLoss) return false;
      gain += saving / static_cast<double>(ratios_.size());
    }
    return gain > kLeastGain;
  }

  void keep(Trial& trial, const std::string& label) {
    ratios_.clear();
    for (const std::string& judge : experiment_.judges) {
      const double ratio = trial.bits_ratio(judge);
      if (std::isnan(ratio)) throw std::runtime_error("fitting needs the peers' scores under " + judge);
      ratios_.emplace_back(judge, ratio);
    }
    checked(app::print(app::text("{}: {}\n", label, trial.describe_ratios())));
  }

  const Experiment& experiment_;
  Tunings best_;
  std::vector<std::pair<std::string, double>> ratios_;
};

}  // namespace

Tunings fit(const Experiment& experiment, const FitPlan& plan, const Tunings& start) {
  Search search(experiment, start);
  float step = plan.step;
  for (int round = 0; round < plan.rounds; ++round, step /= 2) {
    for (const Constant& constant : plan.constants) {
      bool rose = false;
      while (search.try_step(constant, step)) rose = true;
      while (!rose && search.try_step(constant, -step)) continue;
    }
  }
  return search.best();
}

}  // namespace sone::bench
