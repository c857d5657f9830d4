#include "apps/batch/list_file.h"

#include <algorithm>
#include <charconv>

#include "apps/system/encodings.h"
#include "apps/system/input_file.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

constexpr size_t kMaxListBytes = 32 << 20;

struct ListLine {
  std::string_view words;
  int number;
  int place = 0;  ///< In the order of a PLS playlist.
};

/// Without the blanks and the quotes that editors and file managers put around a path.
std::string_view unquoted(std::string_view line) {
  line = trimmed(line);
  const bool quoted = line.size() >= 2 && (line[0] == '"' || line[0] == '\'') && line.back() == line[0];
  return quoted ? line.substr(1, line.size() - 2) : line;
}

/// The path of a file: address (RFC 8089), or of a relative one, which some players also write with % escapes.
std::string from_address(std::string_view address) {
  for (const std::string_view scheme : {"file://localhost/", "file:///", "file:/"}) {
    if (!lower_case(address).starts_with(scheme)) continue;
    const bool names_drive = address.size() > scheme.size() + 1 && address[scheme.size() + 1] == ':';
    address.remove_prefix(names_drive ? scheme.size() : scheme.size() - 1);
    break;
  }
  std::string path;
  for (size_t i = 0; i < address.size(); ++i) {
    uint8_t byte = 0;
    const char* digits = address.data() + i + 1;
    const bool is_escape = address[i] == '%' && i + 2 < address.size() &&
                           std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2 && byte != 0;
    path += is_escape ? static_cast<char>(byte) : address[i];
    if (is_escape) i += 2;
  }
  return path;
}

/// The line as it stands if that exists, and else as Windows or a player would mean it.
std::optional<std::string> find_listed_file(std::string_view line, const std::string& list_folder) {
  std::string with_slashes(unquoted(line));
  std::replace(with_slashes.begin(), with_slashes.end(), '\\', '/');
  std::vector<std::string> names = {std::string(line), std::string(unquoted(line)), with_slashes,
                                    from_address(with_slashes)};
  for (const std::string& name : {with_slashes, from_address(with_slashes)}) names.push_back(from_windows_1252(name));
  for (const std::string& name : names) {
    for (const std::string& path : {is_rooted(name) ? name : list_folder + name, name}) {
      if (status_of(path)) return path == kStandardStream ? "./-" : path;
    }
  }
  return std::nullopt;
}

/// Keeps what follows File1=, File2= and so on, in that order.
void keep_pls_entries(std::vector<ListLine>& lines) {
  for (ListLine& line : lines) {
    const std::string_view entry = trimmed(line.words);
    const size_t equals = entry.find('=');
    const bool is_file = lower_case(entry.substr(0, 4)) == "file" && equals != std::string_view::npos &&
                         std::from_chars(entry.data() + 4, entry.data() + equals, line.place).ec == std::errc();
    line.words = is_file ? entry.substr(equals + 1) : std::string_view();
  }
  std::erase_if(lines, [](const ListLine& line) { return line.words.empty(); });
  std::ranges::stable_sort(lines, {}, &ListLine::place);
}

Result<std::vector<ListLine>> split_list(std::string_view content) {
  const bool has_zeros = content.find('\0') != std::string_view::npos;
  if (has_zeros && !content.ends_with('\0')) return invalid_data("it is not a list of files");
  std::vector<ListLine> lines;
  int number = 0;
  for (const std::string_view line : has_zeros ? split(content, '\0') : lines_of(content)) {
    ++number;
    if (!trimmed(line).empty()) lines.push_back({line, number});
  }
  if (!lines.empty() && lower_case(trimmed(lines.front().words)) == "[playlist]") keep_pls_entries(lines);
  return lines;
}

Error missing_entry(const ListLine& line, const std::string& list) {
  const std::string lowered = lower_case(unquoted(line.words));
  if (lowered.find("://") != std::string::npos && !lowered.starts_with("file:"))
    return unsupported(text("sone opens only local files (line {} of {})", line.number, list));
  const char* hint = is_utf8(line.words) ? "" : "; save the list as UTF-8";
  return invalid_data(text("no such file (line {} of {}){}", line.number, list, hint));
}

}  // namespace

Result<std::vector<ListEntry>> read_list(const std::string& path) {
  auto bytes = read_whole_file(path, kMaxListBytes);
  SONE_TRY(bytes);
  const auto content = from_wide_text(std::move(*bytes));
  SONE_TRY(content);
  const auto lines = split_list(*content);
  SONE_TRY(lines);
  const std::string folder(folder_of(path));
  std::vector<ListEntry> entries;
  for (const ListLine& line : *lines) {
    if (auto found = find_listed_file(line.words, folder)) {
      entries.push_back({std::move(*found), std::nullopt});
    } else if (!unquoted(line.words).starts_with('#')) {
      entries.push_back({std::string(unquoted(line.words)), missing_entry(line, path)});
    }
  }
  return entries;
}

}  // namespace sone::app
