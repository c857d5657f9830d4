#include "apps/batch/plan.h"

#include <algorithm>
#include <map>
#include <set>

#include "apps/audio/file_kind.h"
#include "apps/batch/inputs.h"
#include "apps/system/paths.h"
#include "apps/system/terminal.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

namespace fs = std::filesystem;

/// As in "lame in.wav out.mp3".
bool names_output_without_flag(const BatchOptions& options, bool encodes) {
  const std::vector<std::string>& names = options.inputs;
  if (names.size() != 2 || !options.output.empty() || extension_of(names[0]) == extension_of(names[1])) return false;
  return (encodes ? has_stream_extension(names[1]) : has_pcm_extension(names[1])) &&
         !identify(names[1], kStandardInput);
}

Status check_usage(const BatchOptions& options, bool encodes) {
  const std::string& output = options.output;
  if (options.inputs.empty() && options.lists.empty())
    return invalid_argument("name a file or a folder, or give --list");
  if (names_output_without_flag(options, encodes)) {
    return invalid_argument(text("there is no file {0}; to write it, say -o {0}", options.inputs[1]));
  }
  if (options.join && named_output(options).empty()) return invalid_argument("--join makes one file; name it with -o");
  if (std::ranges::count(options.inputs, kStandardStream) > 0 && (options.join || named_output(options).empty())) {
    return invalid_argument("standard input must be the only input, and cannot be written to a folder");
  }
  const bool names_file = output == kStandardStream || has_stream_extension(output) || has_pcm_extension(output) ||
                          identify(output, kStandardOutput);
  if (has_many_inputs(options) && names_file && !is_folder(output)) {
    return invalid_argument(text("with several inputs or a cue sheet -o names a folder, and {} is not one", output));
  }
  return {};
}

Job make_job(const Input& input, const BatchOptions& options, const std::string& extension) {
  Job job{.input = input.path, .output = named_output(options), .objection = input.objection};
  if (input.track) {
    job.parts = input.track->parts;
    job.fields = input.track->fields;
  }
  if (!job.output.empty()) return job;
  job.makes_folders = !options.output.empty();
  fs::path output = job.makes_folders ? to_path(options.output) / input.place : to_path(input.path);
  if (input.track && !job.makes_folders) output.replace_filename(input.place.filename());
  job.output = from_path(output.replace_extension(extension));
  job.skipped = job.is_redundant =
      input.found_in_folder && full_path(job.input) == full_path(job.output);  // of the wanted type already
  return job;
}

Job make_joining_job(const std::vector<Input>& inputs, const BatchOptions& options) {
  const bool is_one_source = options.inputs.size() + options.lists.size() == 1;
  Job job{.input = !is_one_source          ? count_of(std::ssize(inputs), "part")
                   : options.lists.empty() ? options.inputs[0]
                                           : options.lists[0],
          .output = options.output,
          .fields = inputs.front().album_fields};
  for (const Input& input : inputs) {
    if (input.objection && !job.objection)
      job.objection = {input.objection->code, text("{}: {}", input.path, input.objection->message)};
    std::vector<Part> parts = {{input.path}};
    if (input.track) parts = input.track->parts;
    parts.front().starts_chapter = true;
    job.parts.insert(job.parts.end(), parts.begin(), parts.end());
  }
  return job;
}

/// Keeps jobs from writing over inputs, or over each other.
class Referee {
 public:
  Referee(const std::vector<Job>& jobs, const ConversionOptions& options, const Direction& direction)
      : options_(options.batch) {
    for (const Job& job : jobs) {
      if (!job.skipped) protect(job.input);
      for (const Part& part : job.parts) protect(part.path);
    }
    for (const std::string& path : options.batch.inputs) protect(path);
    for (const std::string& list : options.batch.lists) protect(list);
    protect(options.tags.cover_path);
    protect(direction.side_input);
  }

  void judge(Job& job) {
    if (job.skipped || job.objection) return;
    const auto [earlier, is_first] = writers_.emplace(comparable_path(from_path(full_path(job.output))), &job);
    const auto existing = identify(job.output, kStandardOutput);
    if (!is_first && full_path(earlier->second->input) == full_path(job.input)) {
      job.skipped = job.is_redundant = true;
    } else if (!is_first) {
      job.objection = {ErrorCode::io, text("{} is already the output for {}", job.output, earlier->second->input)};
    } else if (existing && options_.skip_existing && job.output != kStandardStream) {
      job.skipped = true;
    } else if (existing && protected_.contains(*existing)) {
      job.objection = {ErrorCode::io, text("the output {} is also an input; name another with -o", job.output)};
    }
  }

 private:
  void protect(const std::string& path) {
    if (const auto identity = identify(path, kStandardInput)) protected_.insert(*identity);
  }

  const BatchOptions& options_;
  std::set<FileIdentity> protected_;
  std::map<std::string, const Job*> writers_;
};

}  // namespace

bool has_many_inputs(const BatchOptions& options) {
  if (options.join) return false;
  return options.inputs.size() != 1 || !options.lists.empty() || is_folder(options.inputs[0]) ||
         is_cue_sheet(options.inputs[0]);
}

std::string named_output(const BatchOptions& options) {
  const bool ends_in_separator = !options.output.empty() && folder_of(options.output) == options.output;
  if (has_many_inputs(options) || ends_in_separator || is_folder(options.output)) return "";
  return options.output.empty() && !options.join && options.inputs[0] == kStandardStream ? options.inputs[0]
                                                                                         : options.output;
}

Result<std::vector<Job>> plan_jobs(const ConversionOptions& options, const Direction& direction) {
  const BatchOptions& batch = options.batch;
  SONE_TRY(check_usage(batch, direction.encodes));
  const auto found = find_inputs(batch, direction.encodes);
  SONE_TRY(found);
  for (const auto& [path, warning] : found->warnings) warn(path, warning);
  if (found->inputs.empty()) return invalid_data(text("found nothing to {}", direction.encodes ? "encode" : "decode"));

  std::vector<Job> jobs;
  if (batch.join) {
    jobs.push_back(make_joining_job(found->inputs, batch));
  } else {
    for (const Input& input : found->inputs) jobs.push_back(make_job(input, batch, direction.extension));
  }
  Referee referee(jobs, options, direction);
  for (Job& job : jobs) referee.judge(job);
  return jobs;
}

Status make_folders_for(const std::string& path) {
  const fs::path folder = to_path(path).parent_path();
  std::error_code error;
  fs::create_directories(folder, error);
  return error ? system_error("cannot make the folder " + from_path(folder), error) : Status();
}

}  // namespace sone::app
