#include "apps/batch/plan.h"

#include <algorithm>
#include <map>
#include <set>

#include "apps/batch/list_file.h"
#include "apps/system/paths.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

namespace fs = std::filesystem;

struct Input {
  std::string path;
  fs::path place;  ///< Below the output folder.
  bool found_in_folder = false;
  std::optional<Error> objection = std::nullopt;
};

bool is_folder(const std::string& path) {
  const std::optional<FileStatus> status = status_of(path);
  return path != kStandardStream && status && status->type == FileType::folder;
}

fs::path full_path(const std::string& path) {
  std::error_code ignored;
  const fs::path full = fs::absolute(to_path(path), ignored).lexically_normal();
  return full.has_filename() ? full : full.parent_path();
}

/// Paths on different drives have no folder in common, unless the drives are left out.
fs::path without_drive(const fs::path& path) { return path.root_directory() / path.relative_path(); }

Error io_error(const std::string& action, std::error_code cause) {
  return {ErrorCode::io, text("{}: {}", action, lower_case(cause.message()))};
}

/// Folders also hold pictures, cue sheets and logs. A file that claims to be audio is tried, so that its fault is told.
bool is_wanted(const std::string& path, bool takes_pcm) {
  auto file = InputFile::open(path);
  const auto start = file ? inspect(*file) : file.error();
  if (start && !start->is_stream()) return takes_pcm;
  return has_stream_extension(path) || (takes_pcm && has_pcm_extension(path)) || (start && FileDecoder::open(*file));
}

class InputFinder {
 public:
  InputFinder(const BatchOptions& options, bool takes_pcm) : options_(options), takes_pcm_(takes_pcm) {}

  Result<std::vector<Input>> find() {
    const bool alone = options_.inputs.size() == 1 && options_.lists.empty();
    for (const std::string& path : options_.inputs) {
      add(path, alone && is_folder(path) ? fs::path() : full_path(path).filename());
    }
    for (const std::string& list : options_.lists) SONE_TRY(add_list(list));
    return std::move(inputs_);
  }

 private:
  void add(const std::string& path, const fs::path& place) {
    if (is_folder(path)) return add_folder(path, place);
    inputs_.push_back({path, place});
  }

  /// Leaves out hidden files, links to folders, and the output folder.
  void add_folder(const std::string& folder, const fs::path& place) {
    std::error_code error;
    std::vector<fs::directory_entry> entries;
    for (fs::directory_iterator next(to_path(folder), error); !error && next != fs::directory_iterator();
         next.increment(error)) {
      if (!next->path().filename().native().starts_with('.')) entries.push_back(*next);
    }
    if (error) inputs_.push_back({folder, place, false, io_error("cannot list it", error)});
    std::sort(entries.begin(), entries.end());
    for (const fs::directory_entry& entry : entries) {
      const std::string path = from_path(entry.path());
      const fs::path name = entry.path().filename();
      if (entry.is_regular_file(error)) {
        if (is_wanted(path, takes_pcm_)) inputs_.push_back({path, place / name, true});
      } else if (entry.is_directory(error) && !entry.is_symlink(error) &&
                 !fs::equivalent(entry.path(), to_path(options_.output), error)) {
        add_folder(path, place / name);
      }
    }
  }

  /// The tree is mirrored from the deepest folder that holds all of the list.
  Status add_list(const std::string& list) {
    const auto entries = read_list(list);
    if (!entries) return Error{entries.error().code, text("{}: {}", list, entries.error().message)};
    std::optional<fs::path> root;
    for (const ListEntry& entry : *entries) {
      if (entry.objection) continue;
      const fs::path folder = without_drive(full_path(entry.path)).parent_path();
      if (!root) root = folder;
      while (*folder.lexically_relative(*root).begin() == "..") root = root->parent_path();
    }
    for (const ListEntry& entry : *entries) {
      if (entry.objection) {
        inputs_.push_back({entry.path, {}, false, entry.objection});
      } else {
        add(entry.path, without_drive(full_path(entry.path)).lexically_relative(*root));
      }
    }
    return {};
  }

  const BatchOptions& options_;
  bool takes_pcm_;
  std::vector<Input> inputs_;
};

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
  if (std::ranges::count(options.inputs, kStandardStream) > 0 && named_output(options).empty()) {
    return invalid_argument("standard input must be the only input, and cannot be written to a folder");
  }
  const bool names_file = output == kStandardStream || has_stream_extension(output) || has_pcm_extension(output) ||
                          identify(output, kStandardOutput);
  if (has_many_inputs(options) && names_file && !is_folder(output)) {
    return invalid_argument(text("with several inputs -o names a folder, and {} is not one", output));
  }
  return {};
}

Job make_job(const Input& input, const BatchOptions& options, const std::string& extension) {
  Job job{input.path, named_output(options), false, false, input.objection};
  if (!job.output.empty()) return job;
  job.makes_folders = !options.output.empty();
  fs::path output = job.makes_folders ? to_path(options.output) / input.place : to_path(input.path);
  job.output = from_path(output.replace_extension(extension));
  return job;
}

/// Keeps jobs from writing over inputs, or over each other.
class Referee {
 public:
  Referee(const std::vector<Job>& jobs, const ConversionOptions& options, const Direction& direction)
      : options_(options.batch) {
    for (const Job& job : jobs) {
      if (!job.skipped) protect(job.input);
    }
    for (const std::string& list : options.batch.lists) protect(list);
    protect(options.tags.cover_path);
    protect(direction.side_input);
  }

  void judge(Job& job) {
    if (job.skipped || job.objection) return;
    const auto [earlier, is_first] = writers_.emplace(comparable_path(from_path(full_path(job.output))), &job);
    const auto existing = identify(job.output, kStandardOutput);
    if (!is_first && full_path(earlier->second->input) == full_path(job.input)) {
      job.skipped = true;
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
  return options.inputs.size() != 1 || !options.lists.empty() || is_folder(options.inputs[0]);
}

std::string named_output(const BatchOptions& options) {
  const bool ends_in_separator = !options.output.empty() && folder_of(options.output) == options.output;
  if (has_many_inputs(options) || ends_in_separator || is_folder(options.output)) return "";
  return options.output.empty() && options.inputs[0] == kStandardStream ? options.inputs[0] : options.output;
}

Result<std::vector<Job>> plan_jobs(const ConversionOptions& options, const Direction& direction) {
  const BatchOptions& batch = options.batch;
  SONE_TRY(check_usage(batch, direction.encodes));
  const auto inputs = InputFinder(batch, direction.encodes).find();
  SONE_TRY(inputs);
  if (inputs->empty()) return invalid_data(text("found nothing to {}", direction.encodes ? "encode" : "decode"));

  std::vector<Job> jobs;
  for (const Input& input : *inputs) {
    Job& job = jobs.emplace_back(make_job(input, batch, direction.extension));
    job.skipped = input.found_in_folder && full_path(job.input) == full_path(job.output);  // of the wanted type already
  }
  Referee referee(jobs, options, direction);
  for (Job& job : jobs) referee.judge(job);
  return jobs;
}

Status make_folders_for(const std::string& path) {
  const fs::path folder = to_path(path).parent_path();
  std::error_code error;
  fs::create_directories(folder, error);
  return error ? io_error("cannot make the folder " + from_path(folder), error) : Status();
}

}  // namespace sone::app
