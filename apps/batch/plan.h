// From the files, folders and lists on the command line to jobs.
#pragma once

#include <string>
#include <vector>

#include "apps/batch/conversion.h"

namespace sone::app {

/// Whether the outputs may be several, and so -o must name a folder.
bool has_many_inputs(const BatchOptions& options);
/// The one output's path, which may be "-"; empty if the program names the outputs.
std::string named_output(const BatchOptions& options);

/// In a steady order. A job that would write over an input, or over another job's output, has an objection.
Result<std::vector<Job>> plan_jobs(const ConversionOptions& options, const Direction& direction);

Status make_folders_for(const std::string& path);

}  // namespace sone::app
