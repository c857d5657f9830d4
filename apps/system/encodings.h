// Text as people's programs save it, to UTF-8.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sone/result.h"

namespace sone::app {

/// Converts UTF-16 and UTF-32, and leaves any other bytes as they are.
Result<std::string> from_wide_text(std::string bytes);
std::string from_windows_1252(std::string_view bytes);

/// Split at the line ends of any system.
std::vector<std::string_view> lines_of(std::string_view content);

}  // namespace sone::app
