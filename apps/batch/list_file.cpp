#include "apps/batch/list_file.h"

#include <iconv.h>

#include <algorithm>

#include "apps/system/input_file.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using namespace std::string_view_literals;

constexpr size_t kMaxListBytes = 32 << 20;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

/// Null for UTF-8, or for bytes that are file names as they stand.
const char* wide_encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Without a mark: ASCII in UTF-16 has a zero in every other byte, which a list of one-letter names has not for long.
  if (bytes.size() < 8) return nullptr;
  const auto zeros_from = [&](size_t i) { return (bytes[i] | bytes[i + 2] | bytes[i + 4] | bytes[i + 6]) == 0; };
  return zeros_from(1) ? "UTF-16LE" : zeros_from(0) ? "UTF-16BE" : nullptr;
}

Result<std::string> to_utf8(std::string bytes) {
  const char* encoding = wide_encoding_of(bytes);
  if (encoding == nullptr) return bytes;
  std::string converted(2 * bytes.size(), 0);
  char* from = bytes.data();
  char* to = converted.data();
  size_t from_left = bytes.size();
  size_t to_left = converted.size();
  const iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) != -1) {
    iconv(converter, &from, &from_left, &to, &to_left);
    iconv_close(converter);
  }
  if (from_left > 0) return invalid_data(text("it starts as {} but does not go on so; save it as UTF-8", encoding));
  return converted.substr(0, converted.size() - to_left);
}

/// Without the blanks, marks and quotes that editors and file managers put around a path.
std::string_view trimmed(std::string_view line) {
  for (size_t before = 0; before != line.size();) {
    before = line.size();
    for (const std::string_view blank : {" "sv, "\t"sv, "\x1A"sv, "\xC2\xA0"sv, kUtf8Mark}) {
      if (line.starts_with(blank)) line.remove_prefix(blank.size());
      if (line.ends_with(blank)) line.remove_suffix(blank.size());
    }
  }
  const bool quoted = line.size() >= 2 && (line[0] == '"' || line[0] == '\'') && line.back() == line[0];
  return quoted ? line.substr(1, line.size() - 2) : line;
}

/// The line as it stands if that exists, and else as Windows would mean it.
std::optional<std::string> find_file(std::string_view line, const std::string& list_folder) {
  std::string with_slashes(trimmed(line));
  std::replace(with_slashes.begin(), with_slashes.end(), '\\', '/');
  for (const std::string& name : {std::string(line), std::string(trimmed(line)), with_slashes}) {
    for (const std::string& path : {name.starts_with('/') ? name : list_folder + name, name}) {
      if (access(path.c_str(), F_OK) == 0) return path == kStandardStream ? "./-" : path;
    }
  }
  return std::nullopt;
}

}  // namespace

Result<std::vector<ListEntry>> read_list(const std::string& path) {
  auto bytes = read_whole_file(path, kMaxListBytes);
  SONE_TRY(bytes);
  const auto content = to_utf8(std::move(*bytes));
  SONE_TRY(content);
  const std::string folder = path.substr(0, path.rfind('/') + 1);
  const std::string_view separators = content->ends_with('\0') ? "\0"sv : "\r\n"sv;
  if (separators[0] != 0 && content->find('\0') != std::string::npos) return invalid_data("it is not a list of files");

  std::vector<ListEntry> entries;
  std::string_view rest = *content;
  for (int number = 1; !rest.empty(); ++number) {
    const std::string_view line = rest.substr(0, rest.find_first_of(separators));
    rest.remove_prefix(line.size());
    rest.remove_prefix(rest.starts_with("\r\n") ? 2 : rest.empty() ? 0 : 1);
    if (trimmed(line).empty()) continue;
    if (auto found = find_file(line, folder)) {
      entries.push_back({std::move(*found), std::nullopt});
    } else if (!trimmed(line).starts_with('#')) {
      const char* hint = is_utf8(line) ? "" : "; save the list as UTF-8";
      entries.push_back(
          {std::string(trimmed(line)), invalid_data(text("no such file (line {} of {}){}", number, path, hint))});
    }
  }
  return entries;
}

}  // namespace sone::app
