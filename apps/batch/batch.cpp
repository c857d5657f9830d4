#include "apps/batch/batch.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <map>
#include <mutex>
#include <numeric>

#include "apps/batch/plan.h"
#include "apps/system/process.h"
#include "apps/system/text.h"
#include "apps/tags/fields.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using Clock = std::chrono::steady_clock;

std::string shown_name(const std::string& path, const char* stream) { return path == kStandardStream ? stream : path; }

/// Turns what the standard library throws into an error.
template <typename Work>
auto guarded(const Work& work) -> decltype(work()) {
  try {
    return work();
  } catch (const std::exception& cause) {
    return exhaustion(cause);
  }
}

class Batch {
 public:
  Batch(const ConversionOptions& options, const Direction& direction, const Tags& tags, std::vector<Job> jobs)
      : options_(options),
        direction_(direction),
        tags_(tags),
        jobs_(std::move(jobs)),
        skipped_(std::ranges::count_if(jobs_, &Job::skipped)),
        wanted_(std::ssize(jobs_) - skipped_),
        fractions_(jobs_.size()) {}

  ExitStatus run() {
    // An album lies in one folder, and has to be measured before any of it is tagged.
    std::map<std::string_view, std::vector<size_t>> groups;
    for (size_t index = 0; index < jobs_.size(); ++index)
      groups[options_.level.replay_gain ? folder_of(jobs_[index].input) : ""].push_back(index);
    for (const auto& [folder, members] : groups) {
      std::vector<size_t> wanted = members;
      std::erase_if(wanted, [&](size_t index) { return jobs_[index].skipped; });
      if (options_.level.replay_gain && members.size() > 1 && !wanted.empty()) measure_albums(members);
      share_out(wanted, [&](size_t index, const Conversion& conversion) {
        report(jobs_[index], guarded([&] { return conversion.run(jobs_[index]); }));
        jobs_[index].findings.reset();
        fractions_[index] = 1;
        ++finished_;
      });
    }
    clear_progress();
    if ((has_many_inputs(options_.batch) || skipped_ > 0) && (!options_.batch.quiet || failed_ > 0)) say(summary());
    if (failed_ == 0) return misses_target_ ? ExitStatus::below_odg : ExitStatus::done;
    return misused_ == wanted_ ? ExitStatus::bad_usage : ExitStatus::failed;
  }

 private:
  /// Whole files share the cores best; what is left over goes to each file's own threads.
  void share_out(const std::vector<size_t>& indices, const std::function<void(size_t, const Conversion&)>& task) {
    std::atomic<size_t> next = 0;
    const auto work = [&](int threads) {
      for (size_t place = next++; place < indices.size(); place = next++) {
        const size_t index = indices[place];
        task(index, {direction_, options_, tags_, threads, [=, this](const AudioInput& input) { show(index, input); }});
      }
    };
    const int cores = options_.batch.threads > 0 ? options_.batch.threads : usable_cores();
    const int workers = static_cast<int>(std::clamp<size_t>(indices.size(), 1, cores));
    std::vector<std::future<void>> others;
    for (int i = 1; i < workers; ++i) others.push_back(std::async(std::launch::async, work, cores / workers));
    work(cores / workers + cores % workers);
    for (std::future<void>& other : others) other.get();
  }

  /// An album is the files of a folder that have the same ALBUM tag, or none. Tracks whose output exists count too.
  void measure_albums(const std::vector<size_t>& indices) {
    std::vector<std::string> album_names(jobs_.size());
    share_out(indices, [&](size_t index, const Conversion& conversion) {
      Job& job = jobs_[index];
      if (job.objection || job.is_redundant) return;
      auto findings = guarded([&]() -> Result<Findings> {
        auto input = conversion.open_input(job);
        SONE_TRY(input);
        if (const auto tags = input->read_tags()) album_names[index] = first_value(*tags, "ALBUM");
        return conversion.run_trials(*input);
      });
      if (findings) job.findings = std::move(*findings);
      if (!findings) job.objection = findings.error();
      if (job.fields.contains("ALBUM")) album_names[index] = job.fields["ALBUM"].front();
      if (tags_.fields.contains("ALBUM")) album_names[index].clear();
    });
    std::map<std::string, std::vector<LoudnessMeasurement>> albums;
    for (const size_t index : indices) {
      if (jobs_[index].findings) albums[album_names[index]].push_back(jobs_[index].findings->level->decoded);
    }
    for (const auto& [name, tracks] : albums) {
      const Loudness album = album_loudness(tracks);
      for (const size_t index : indices) {
        if (jobs_[index].findings && album_names[index] == name) jobs_[index].findings->level->album = album;
      }
    }
  }

  void show(size_t index, const AudioInput& input) {
    if (options_.batch.quiet || jobs_[index].skipped) return;
    const std::optional<double> fraction = input.fraction_read();
    fractions_[index].store(fraction.value_or(0), std::memory_order_relaxed);
    if (!progress_is_due()) return;
    const double percent =
        100 * std::accumulate(fractions_.begin(), fractions_.end(), 0.0) / static_cast<double>(wanted_);
    const std::string name = shown_name(jobs_[index].input, "standard input");
    if (wanted_ > 1) {
      show_progress(text("{:3.0f}%  file {} of {}  {}", percent, std::min(finished_ + 1, wanted_), wanted_, name));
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
    misses_target_ = misses_target_ || outcome->misses_target;
    audio_seconds_ += outcome->audio_seconds;
  }

  std::string summary() const {
    std::string line = text("{} {}", count_of(wanted_ - failed_, "file"), direction_.encodes ? "encoded" : "decoded");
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
  const int64_t skipped_;
  const int64_t wanted_;
  const Clock::time_point started_ = Clock::now();
  std::atomic<int64_t> finished_ = 0;
  std::vector<std::atomic<double>> fractions_;

  std::mutex mutex_;  ///< Guards what follows.
  int64_t failed_ = 0;
  int64_t misused_ = 0;  ///< Failures that the options caused. Options that suit some file are not bad usage.
  int64_t warned_ = 0;
  bool misses_target_ = false;
  double audio_seconds_ = 0;
};

}  // namespace

ExitStatus run_batch(const ConversionOptions& options, const Direction& direction) {
  const bool has_id3v1 = direction.tag_format == TagFormat::id3;
  if ((options.tags.id3v1 && !has_id3v1) || (options.tags.id3_version && !has_id3v2(direction.tag_format)))
    return fail("", invalid_argument(text("this type of output has no {} tag", options.tags.id3v1 ? "ID3v1" : "ID3")));
  const auto tags = requested_tags(options.tags);
  if (!tags) return fail("", tags.error());
  auto jobs = plan_jobs(options, direction);
  if (!jobs) return fail("", jobs.error());
  return Batch(options, direction, *tags, std::move(*jobs)).run();
}

}  // namespace sone::app
