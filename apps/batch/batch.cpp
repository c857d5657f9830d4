#include "apps/batch/batch.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <numeric>

#include "apps/batch/plan.h"
#include "apps/system/process.h"
#include "apps/system/text.h"

namespace sone::app {
namespace {

using Clock = std::chrono::steady_clock;

std::string shown_name(const std::string& path, const char* stream) { return path == kStandardStream ? stream : path; }

class Batch {
 public:
  Batch(const ConversionOptions& options, const Direction& direction, const Tags& tags, std::vector<Job> jobs)
      : options_(options),
        direction_(direction),
        tags_(tags),
        jobs_(std::move(jobs)),
        skipped_(std::erase_if(jobs_, [](const Job& job) { return job.skipped; })),
        fractions_(jobs_.size()) {}

  /// Whole files share the cores best; what is left over goes to each file's own threads.
  ExitStatus run() {
    const int cores = options_.batch.threads > 0 ? options_.batch.threads : usable_cores();
    const int workers = static_cast<int>(std::clamp<size_t>(jobs_.size(), 1, cores));
    {
      std::vector<std::future<void>> others;
      for (int i = 1; i < workers; ++i)
        others.push_back(std::async(std::launch::async, &Batch::work, this, cores / workers));
      work(cores / workers + cores % workers);
      for (std::future<void>& other : others) other.get();
    }
    clear_progress();
    if ((has_many_inputs(options_.batch) || skipped_ > 0) && (!options_.batch.quiet || failed_ > 0)) say(summary());
    if (failed_ == 0) return ExitStatus::done;
    return misused_ == std::ssize(jobs_) ? ExitStatus::bad_usage : ExitStatus::failed;
  }

 private:
  void work(int threads) {
    for (size_t index = next_job_++; index < jobs_.size(); index = next_job_++) {
      report(jobs_[index], convert(index, threads));
      fractions_[index] = 1;
    }
  }

  Result<Outcome> convert(size_t index, int threads) {
    const auto on_progress = [=, this](const AudioInput& input) { show(index, input); };
    try {
      return Conversion{direction_, options_, tags_, threads, on_progress}.run(jobs_[index]);
    } catch (const std::exception& cause) {
      return exhaustion(cause);
    }
  }

  void show(size_t index, const AudioInput& input) {
    if (options_.batch.quiet) return;
    const std::optional<double> fraction = input.fraction_read();
    fractions_[index].store(fraction.value_or(0), std::memory_order_relaxed);
    if (!progress_is_due()) return;
    const double percent = 100 * std::accumulate(fractions_.begin(), fractions_.end(), 0.0) / std::ssize(jobs_);
    const std::string name = shown_name(jobs_[index].input, "standard input");
    if (jobs_.size() > 1) {
      show_progress(text("{:3.0f}%  file {} of {}  {}", percent, index + 1, jobs_.size(), name));
    } else {
      show_progress(text("{}{}  {}  {}", fraction ? text("{:3.0f}%  ", percent) : "", clock_time(input.seconds_read()),
                         describe_speed(input.seconds_read(), started_), name));
    }
  }

  void report(const Job& job, const Result<Outcome>& outcome) {
    const std::lock_guard lock(mutex_);
    const std::string input = shown_name(job.input, "standard input");
    if (!outcome) {
      misused_ += fail(input, outcome.error()) == ExitStatus::bad_usage ? 1 : 0;
      ++failed_;
      return;
    }
    for (const std::string& warning : outcome->warnings) warn(input, warning);
    if (!options_.batch.quiet)
      say(text("{} -> {}: {}", input, shown_name(job.output, "standard output"), outcome->summary));
    warned_ += outcome->warnings.empty() ? 0 : 1;
    audio_seconds_ += outcome->audio_seconds;
  }

  std::string summary() const {
    std::string line =
        text("{} {}", count_of(std::ssize(jobs_) - failed_, "file"), direction_.encodes ? "encoded" : "decoded");
    if (warned_ > 0) line += text(" ({} with warnings)", warned_);
    if (skipped_ > 0) line += text(", {} skipped", skipped_);
    if (failed_ > 0) line += text(", {} failed", failed_);
    if (audio_seconds_ == 0) return line;
    return text("{}; {} of audio at {}", line, clock_time(audio_seconds_), describe_speed(audio_seconds_, started_));
  }

  const ConversionOptions& options_;
  const Direction& direction_;
  const Tags& tags_;
  std::vector<Job> jobs_;
  const size_t skipped_;
  const Clock::time_point started_ = Clock::now();
  std::atomic<size_t> next_job_ = 0;
  std::vector<std::atomic<double>> fractions_;

  std::mutex mutex_;  ///< Guards what follows.
  int64_t failed_ = 0;
  int64_t misused_ = 0;  ///< Failures that the options caused. Options that suit some file are not bad usage.
  int64_t warned_ = 0;
  double audio_seconds_ = 0;
};

}  // namespace

ExitStatus run_batch(const ConversionOptions& options, const Direction& direction) {
  const auto tags = requested_tags(options.tags);
  if (!tags) return fail("", tags.error());
  auto jobs = plan_jobs(options, direction);
  if (!jobs) return fail("", jobs.error());
  return Batch(options, direction, *tags, std::move(*jobs)).run();
}

}  // namespace sone::app
