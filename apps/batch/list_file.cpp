#include "apps/batch/list_file.h"

#include <algorithm>

#include "apps/system/input_file.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using namespace std::string_view_literals;

constexpr size_t kMaxListBytes = 32 << 20;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

/// UTF-16 or UTF-32.
struct WideEncoding {
  size_t unit_bytes;
  bool big_endian;
};

/// None for UTF-8, or for bytes that are file names as they stand.
std::optional<WideEncoding> wide_encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return WideEncoding{4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return WideEncoding{4, true};
  if (bytes.starts_with("\xFF\xFE")) return WideEncoding{2, false};
  if (bytes.starts_with("\xFE\xFF")) return WideEncoding{2, true};
  // Without a mark: ASCII in UTF-16 has a zero in every other byte, which a list of one-letter names has not for long.
  if (bytes.size() < 8) return std::nullopt;
  const auto zeros_from = [&](size_t i) { return (bytes[i] | bytes[i + 2] | bytes[i + 4] | bytes[i + 6]) == 0; };
  if (!zeros_from(0) && !zeros_from(1)) return std::nullopt;
  return WideEncoding{2, !zeros_from(1)};
}

/// Takes one character off the front, if it is well formed (RFC 2781).
std::optional<char32_t> take_character(std::string_view& bytes, WideEncoding encoding) {
  constexpr char32_t kInvalid = 0x110000;
  const auto take_unit = [&]() -> char32_t {
    if (bytes.size() < encoding.unit_bytes) return kInvalid;
    char32_t unit = 0;
    for (size_t i = 0; i < encoding.unit_bytes; ++i) {
      unit = unit << 8 | static_cast<uint8_t>(bytes[encoding.big_endian ? i : encoding.unit_bytes - 1 - i]);
    }
    bytes.remove_prefix(encoding.unit_bytes);
    return unit;
  };
  const char32_t first = take_unit();
  if (first >= kInvalid) return std::nullopt;
  if (first < 0xD800 || first > 0xDFFF) return first;
  const char32_t second = take_unit();
  if (encoding.unit_bytes != 2 || first > 0xDBFF || second < 0xDC00 || second > 0xDFFF) return std::nullopt;
  return 0x10000 + ((first & 0x3FF) << 10 | (second & 0x3FF));
}

Result<std::string> to_utf8(std::string bytes) {
  const std::optional<WideEncoding> encoding = wide_encoding_of(bytes);
  if (!encoding) return bytes;
  std::string converted;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::optional<char32_t> character = take_character(rest, *encoding);
    if (!character) {
      return invalid_data(text("it starts as UTF-{}{} but does not go on so; save it as UTF-8",
                               8 * encoding->unit_bytes, encoding->big_endian ? "BE" : "LE"));
    }
    append_utf8(*character, converted);
  }
  return converted;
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
    for (const std::string& path : {is_rooted(name) ? name : list_folder + name, name}) {
      if (status_of(path)) return path == kStandardStream ? "./-" : path;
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
  const std::string folder(folder_of(path));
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
