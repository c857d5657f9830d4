#define FMT_HEADER_ONLY
#include "apps/system/text.h"

#include <fmt/format.h>

#include <cmath>
#include <optional>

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

void append_utf8(char32_t code, std::string& bytes) {
  constexpr uint8_t kLeads[] = {0, 0xC0, 0xE0, 0xF0};
  int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  bytes += static_cast<char>(kLeads[following] | code >> 6 * following);
  while (following-- > 0) bytes += static_cast<char>(0x80 | (code >> 6 * following & 0x3F));
}

std::string lower_case(std::string_view word) {
  std::string lowered(word);
  for (char& letter : lowered) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lowered;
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

std::string clock_time(double seconds) {
  const int64_t hundredths = std::llround(100 * seconds);
  const int64_t minutes = hundredths / 6000;
  const std::string rest = text("{:02}.{:02}", hundredths / 100 % 60, hundredths % 100);
  return minutes < 60 ? text("{}:{}", minutes, rest) : text("{}:{:02}:{}", minutes / 60, minutes % 60, rest);
}

std::string count_of(int64_t count, std::string_view noun) {
  return text("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string describe_channels(int channels) {
  return channels == 1 ? "mono" : channels == 2 ? "stereo" : count_of(channels, "channel");
}

}  // namespace sone::app
