#define FMT_HEADER_ONLY
#include "apps/system/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "apps/system/files.h"

namespace sone::app {
namespace {

struct Character {
  char32_t code;
  size_t bytes;
};

/// The first character of well-formed UTF-8 (RFC 3629).
std::optional<Character> first_character(std::string_view bytes) {
  const auto lead = static_cast<uint8_t>(bytes[0]);
  if (lead < 0x80) return Character{lead, 1};
  const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead > 0xF4 || length > bytes.size()) return std::nullopt;
  char32_t code = lead & (0x7F >> length);
  for (const char byte : bytes.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return std::nullopt;
    code = code << 6 | (byte & 0x3F);
  }
  constexpr char32_t kSmallest[] = {0, 0, 0x80, 0x800, 0x10000};
  if (code < kSmallest[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return std::nullopt;
  return Character{code, length};
}

bool is_control(char32_t code) {
  const bool reorders_text = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || reorders_text;
}

}  // namespace

std::string format_text(fmt::string_view pattern, fmt::format_args arguments) {
  return fmt::vformat(pattern, arguments);
}

std::string printable(std::string_view bytes) {
  std::string shown;
  while (!bytes.empty()) {
    const auto character = first_character(bytes);
    const bool safe = character && !is_control(character->code);
    shown += safe ? std::string(bytes.substr(0, character->bytes)) : text("\\x{:02x}", bytes[0] & 0xFF);
    bytes.remove_prefix(safe ? character->bytes : 1);
  }
  return shown;
}

bool is_utf8(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto character = first_character(bytes);
    if (!character) return false;
    bytes.remove_prefix(character->bytes);
  }
  return true;
}

std::string_view first_bytes(std::string_view words, size_t count) {
  while (count > 0 && count < words.size() && (words[count] & 0xC0) == 0x80) --count;
  return words.substr(0, count);
}

std::string lower_case(std::string_view word) {
  std::string lowered(word);
  for (char& letter : lowered) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lowered;
}

std::string upper_case(std::string_view word) {
  std::string raised(word);
  for (char& letter : raised) {
    if (letter >= 'a' && letter <= 'z') letter -= 'a' - 'A';
  }
  return raised;
}

std::string_view trimmed(std::string_view line) {
  // The last three are DOS's end of file, a no-break space and a byte order mark.
  constexpr std::string_view kBlanks[] = {" ", "\t", "\x1A", "\xC2\xA0", "\xEF\xBB\xBF"};
  for (size_t before = 0; before != line.size();) {
    before = line.size();
    for (const std::string_view blank : kBlanks) {
      if (line.starts_with(blank)) line.remove_prefix(blank.size());
      if (line.ends_with(blank)) line.remove_suffix(blank.size());
    }
  }
  return line;
}

bool comes_before_naturally(std::string_view a, std::string_view b) {
  const auto with_wide_numbers = [](std::string_view name) {
    constexpr size_t kDigits = 20;
    std::string key;
    while (!name.empty()) {
      const size_t digits = std::min(name.find_first_not_of("0123456789"), name.size());
      if (digits > 0) key.append(kDigits - std::min(digits, kDigits), '0');
      key += lower_case(name.substr(0, std::max<size_t>(digits, 1)));
      name.remove_prefix(std::max<size_t>(digits, 1));
    }
    return key;
  };
  return std::pair(with_wide_numbers(a), a) < std::pair(with_wide_numbers(b), b);
}

std::vector<std::string_view> split(std::string_view words, char separator) {
  std::vector<std::string_view> parts;
  for (size_t end = 0; end != std::string_view::npos; words.remove_prefix(end + 1)) {
    end = words.find(separator);
    parts.push_back(words.substr(0, end));
  }
  return parts;
}

std::string extension_of(std::string_view path) {
  const std::string_view name = path.substr(folder_of(path).size());
  const size_t dot = name.rfind('.');
  return dot == std::string_view::npos || dot == 0 ? "" : lower_case(name.substr(dot));
}

bool has_extension(std::string_view path, std::string_view extensions) {
  return std::ranges::count(split(extensions, ' '), extension_of(path)) > 0;
}

std::string_view stem_of(std::string_view path) {
  const std::string_view name = path.substr(folder_of(path).size());
  return name.substr(0, name.size() - extension_of(path).size());
}

std::string clock_time(double seconds) {
  const int64_t hundredths = std::llround(100 * seconds);
  const int64_t minutes = hundredths / 6000;
  const std::string rest = text("{:02}.{:02}", hundredths / 100 % 60, hundredths % 100);
  return minutes < 60 ? text("{}:{}", minutes, rest) : text("{}:{:02}:{}", minutes / 60, minutes % 60, rest);
}

std::optional<double> parse_clock_time(std::string_view word) {
  constexpr double kMostSeconds = 1e9;
  const std::vector<std::string_view> parts = split(word, ':');
  double seconds = 0;
  for (size_t i = 0; i < parts.size(); ++i) {
    double part = 0;
    const char* end = parts[i].data() + parts[i].size();
    const auto parsed = std::from_chars(parts[i].data(), end, part);
    const bool is_in_range = part >= 0 && part <= (i == 0 ? kMostSeconds : 60);
    if (parsed.ec != std::errc() || parsed.ptr != end || !is_in_range || parts.size() > 3) return std::nullopt;
    seconds = 60 * seconds + part;
  }
  return seconds;
}

std::string count_of(int64_t count, std::string_view noun) {
  return text("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string describe_channels(int channels) {
  return channels == 1 ? "mono" : channels == 2 ? "stereo" : count_of(channels, "channel");
}

}  // namespace sone::app
