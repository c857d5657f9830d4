#pragma once

#include <span>
#include <string_view>

#include "apps/report/recorder.h"
#include "apps/system/output_file.h"

namespace sone::app {

/// Writes the report, a page that loads nothing else. `results_json` is an array of what --json prints, and
/// `recordings` has an entry, which may be null, for each of them.
Status write_page(std::string_view results_json, std::span<const Recorder* const> recordings, OutputFile& file);

}  // namespace sone::app
