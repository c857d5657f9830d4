#include "apps/batch/conversion.h"

#include <algorithm>
#include <cmath>

#include "apps/audio/frame_walk.h"
#include "apps/batch/grading.h"
#include "apps/batch/levelling.h"
#include "apps/batch/output_tags.h"
#include "apps/batch/plan.h"
#include "apps/system/text.h"
#include "apps/tags/tag_writer.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using Clock = std::chrono::steady_clock;

/// One try at writing the output. A stream that widens on the way needs a second.
class Attempt {
 public:
  Attempt(const Conversion& conversion, const Job& job, const Findings& findings, AudioInput& input, OutputFile& file)
      : conversion_(conversion),
        direction_(conversion.direction),
        job_(job),
        findings_(findings),
        input_(input),
        file_(file),
        tag_writer_(file, direction_.tag_format, conversion.options.tags, extension_of(job.output) == ".m4b") {}

  /// False if the input must be widened and written again.
  Result<bool> write_all() {
    SONE_TRY(begin_tags());
    auto destination = direction_.open_output(input_, file_, conversion_.threads, findings_.quality());
    SONE_TRY(destination);
    description_ = destination->description;
    advice_ = destination->advice;
    if (direction_.live) file_.flush_each_write();
    if (is_recording()) SONE_TRY(begin_recording());
    const auto whole = copy_samples(*destination->output);
    if (!whole && is_recording()) return end_failed_recording(*destination->output, whole.error());
    if (!whole || !*whole) return whole;
    if (input_.samples_read() == 0) SONE_TRY(check_input_was_empty());
    SONE_TRY(complete(*destination->output));
    return true;
  }

  Outcome outcome(Clock::time_point started) {
    const PcmFormat& format = input_.format();
    const double seconds = input_.seconds_read();
    std::string summary = description_;
    if (direction_.encodes && seconds > 0) summary += text(", {:.1f} kbit/s", file_.size() * 8e-3 / seconds);
    const Grading grading = findings_.grading.value_or(Grading());
    if (grading.odg) summary += text(", ODG {:.2f}", *grading.odg);
    summary += text(", {} Hz", format.sample_rate_hz);
    if (const int source_hz = input_.source().format.sample_rate_hz; source_hz != format.sample_rate_hz) {
      summary += text(" (resampled from {})", source_hz);
    }
    summary += text(", {}, {}, {}, {}", describe_channels(format.channels), clock_time(seconds), describe_levels(),
                    describe_speed(seconds, started));
    if (!advice_.empty()) summary += "; " + advice_;
    for (const std::string& warning :
         {tag_writer_.describe_left_out(), findings_.level ? findings_.level->warning : "", grading.shortfall}) {
      if (!warning.empty()) warnings_.push_back(warning);
    }
    for (std::string& warning : input_.warnings()) warnings_.push_back(std::move(warning));
    return {summary, warnings_, seconds, !grading.shortfall.empty()};
  }

 private:
  bool is_recording() const { return direction_.live && input_.is_pipe(); }

  /// The file gets its name only now that the settings have been accepted, since it may replace another.
  Status begin_recording() {
    SONE_TRY(input_.file()->end_on_stop_request());
    return file_.publish();
  }

  Error end_failed_recording(AudioOutput& output, Error cause) {
    if (complete(output)) cause.message += "; the output holds what came before";
    return cause;
  }

  Status complete(AudioOutput& output) {
    SONE_TRY(output.finish());
    SONE_TRY(finish_tags());
    return file_.commit();
  }

  Status begin_tags() {
    if (!tag_writer_.takes_tags()) return do_without_tags();
    Tags tags = choose_output_tags(conversion_, job_, findings_.level, input_, warnings_);
    chapters_ = tags.chapters;
    return tag_writer_.begin(std::move(tags), input_.expected_seconds());
  }

  /// A pipe is not warned of: it leads to a player or to another program, and not to a file of a collection.
  Status do_without_tags() {
    const ConversionOptions& options = conversion_.options;
    const auto has_values = [](const auto& field) { return !field.second.empty(); };
    if (std::ranges::any_of(conversion_.requested_tags.fields, has_values) || !options.tags.cover_path.empty() ||
        options.level.replay_gain) {
      return invalid_argument(direction_.tag_format == TagFormat::none
                                  ? "this type of output has no place for tags"
                                  : "tags cannot go into this type of output through a pipe");
    }
    std::vector<std::string> unheeded;
    if (file_.is_private() && !choose_output_tags(conversion_, job_, std::nullopt, input_, unheeded).empty())
      warnings_.emplace_back("not carried over: tags and chapters, for which this type of output has no place");
    return {};
  }

  Status finish_tags() {
    if (conversion_.options.batch.join) {
      if (auto tags = input_.read_tags()) chapters_ = std::move(tags->chapters);  // now the parts' lengths are certain
    }
    return tag_writer_.finish(std::move(chapters_), input_.seconds_read());
  }

  /// No samples have come. That is right only for an input that has none, or if none were asked for.
  Status check_input_was_empty() {
    constexpr int64_t kMostFramesOfDelay = 8;
    if (conversion_.options.input.duration_seconds) return {};
    if (const std::vector<std::string> warnings = input_.warnings(); !warnings.empty())
      return invalid_data("none of its audio could be read: " + warnings.front());
    if (!input_.source().stream || input_.is_pipe()) return {};
    const auto totals = walk_frames(*input_.file(), input_.source().track);
    if (!totals || totals->frames <= kMostFramesOfDelay) return {};
    return invalid_data(text(
        "its record of delay and length leaves none of its {} frames; decode --no-gapless keeps them", totals->frames));
  }

  Result<bool> copy_samples(AudioOutput& output) {
    while (true) {
      const auto pcm = input_.read();
      SONE_TRY(pcm);
      if (file_.is_private() && input_.can_widen()) return false;
      if (pcm->empty()) return true;
      levels_.add(*pcm);
      SONE_TRY(output.write(*pcm));
      if (input_.is_pipe()) SONE_TRY(file_.flush());  // the input may be live, and a listener waiting
      conversion_.on_progress(input_);
    }
  }

  std::string describe_levels() const {
    if (levels_.peak == 0) return "silent";
    if (findings_.level) return describe_level(*findings_.level, conversion_.options.level);
    std::string words = text("peak {:+.1f} dBFS", 20 * std::log10(levels_.peak));
    if (levels_.beyond_full_scale == 0) return words;
    return text("{}, {} {}", words, count_of(levels_.beyond_full_scale, "sample"),
                direction_.clips ? "clipped" : "beyond full scale");
  }

  const Conversion& conversion_;
  const Direction& direction_;
  const Job& job_;
  const Findings& findings_;
  AudioInput& input_;
  OutputFile& file_;
  TagWriter tag_writer_;
  std::vector<Chapter> chapters_;
  Levels levels_;
  std::string description_;
  std::string advice_;
  std::vector<std::string> warnings_;
};

}  // namespace

Result<AudioInput> Conversion::open_input(const Job& job) const {
  InputOptions input_options = options.input;
  input_options.live = direction.live;
  input_options.prefers_own_codecs = !direction.encodes;
  input_options.decoder.threads = direction.live ? 1 : threads;  // more would read seconds ahead
  if (!job.parts.empty()) {
    auto programme = join_parts(job.parts, input_options);
    SONE_TRY(programme);
    return AudioInput::open(std::move(*programme), input_options);
  }
  auto file = InputFile::open(job.input);
  SONE_TRY(file);
  if (options.level.is_wanted() || options.target_odg) SONE_TRY(file->make_seekable());
  return AudioInput::open(std::move(*file), input_options);
}

Result<Findings> Conversion::run_trials(AudioInput& input) const {
  Findings findings;
  if (options.target_odg) {
    auto grading = find_quality(*this, input, *options.target_odg);
    SONE_TRY(grading);
    findings.grading = std::move(*grading);
  }
  if (options.level.is_wanted()) {
    auto level = measure_level(*this, input, findings.quality());
    SONE_TRY(level);
    findings.level = std::move(*level);
  }
  return findings;
}

Result<Outcome> Conversion::run(const Job& job) const {
  if (job.objection) return *job.objection;
  const Clock::time_point started = Clock::now();
  auto input = open_input(job);
  SONE_TRY(input);
  if (job.makes_folders) SONE_TRY(make_folders_for(job.output));
  std::optional<Findings> findings = job.findings;
  while (true) {
    auto file = OutputFile::create(job.output, options.batch.force);
    SONE_TRY(file);
    if (!findings) {
      auto found = run_trials(*input);
      SONE_TRY(found);
      findings = std::move(*found);
    }
    if (findings->level) input->set_gain(findings->level->gain());
    Attempt attempt(*this, job, *findings, *input, *file);
    const auto whole = attempt.write_all();
    SONE_TRY(whole);
    if (*whole) return attempt.outcome(started);
    SONE_TRY(input->restart());
  }
}

std::string describe_speed(double audio_seconds, Clock::time_point started) {
  const std::chrono::duration<double> taken = Clock::now() - started;
  const double speed = audio_seconds / std::max(taken.count(), 1e-6);
  return text("{:.{}f}x real time", speed, speed < 10 ? 1 : 0);
}

}  // namespace sone::app
