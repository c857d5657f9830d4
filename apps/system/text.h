// Text for people.
#pragma once

#include <fmt/core.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sone::app {

std::string format_text(fmt::string_view pattern, fmt::format_args arguments);

/// As fmt::format(), which the program compiles once and does not load as a shared library.
template <typename... Arguments>
std::string text(fmt::format_string<const Arguments&...> pattern, const Arguments&... arguments) {
#if FMT_VERSION < 100000
  return format_text(pattern, fmt::make_format_args(arguments...));
#else
  return format_text(pattern.get(), fmt::make_format_args(arguments...));
#endif
}

/// Safe to show on a terminal: control characters, and bytes that are not UTF-8, become escapes such as \x1b.
std::string printable(std::string_view bytes);
bool is_utf8(std::string_view bytes);
/// As many whole characters of UTF-8 as fit in `count` bytes.
std::string_view first_bytes(std::string_view words, size_t count);
/// These two change ASCII letters only.
std::string lower_case(std::string_view word);
std::string upper_case(std::string_view word);
/// Without the blanks and the invisible marks that editors put around it.
std::string_view trimmed(std::string_view line);
/// Orders runs of digits by their value, so that "part 2" comes before "part 10".
bool comes_before_naturally(std::string_view a, std::string_view b);

std::vector<std::string_view> split(std::string_view words, char separator);
/// Of a path, in lower case and with its dot; empty if there is none.
std::string extension_of(std::string_view path);
/// Whether that is one of `extensions`, which have spaces between them.
bool has_extension(std::string_view path, std::string_view extensions);
/// A path's last name without its extension.
std::string_view stem_of(std::string_view path);

/// "3:07.25", or "1:03:07.25" from an hour on.
std::string clock_time(double seconds);
/// Seconds, M:S or H:M:S, to seconds.
std::optional<double> parse_clock_time(std::string_view word);
/// "1 file", "2 files".
std::string count_of(int64_t count, std::string_view noun);
/// "mono", "stereo", "6 channels".
std::string describe_channels(int channels);

}  // namespace sone::app
