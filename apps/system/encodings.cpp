#include "apps/system/encodings.h"

#include <optional>

#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kByteOrderMark = 0xFEFF;

void append_utf8(char32_t code, std::string& bytes) {
  constexpr uint8_t kLeads[] = {0, 0xC0, 0xE0, 0xF0};
  int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  bytes += static_cast<char>(kLeads[following] | code >> 6 * following);
  while (following-- > 0) bytes += static_cast<char>(0x80 | (code >> 6 * following & 0x3F));
}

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

}  // namespace

Result<std::string> from_wide_text(std::string bytes) {
  const std::optional<WideEncoding> encoding = wide_encoding_of(bytes);
  if (!encoding) return bytes;
  std::string converted;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::optional<char32_t> character = take_character(rest, *encoding);
    if (!character) {
      return invalid_data(text("it starts as UTF-{}{} but does not go on so; save it as UTF-8",
                               8 * encoding->unit_bytes, encoding->big_endian ? "BE" : "LE"));
    }
    if (*character != kByteOrderMark || !converted.empty()) append_utf8(*character, converted);
  }
  return converted;
}

std::string from_windows_1252(std::string_view bytes) {
  // From 0x80 to 0x9F. Everywhere else it agrees with Unicode.
  constexpr std::u16string_view kExtras = u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";
  std::string converted;
  for (const char letter : bytes) {
    const auto byte = static_cast<uint8_t>(letter);
    append_utf8(byte >= 0x80 && byte < 0xA0 ? kExtras[byte - 0x80] : byte, converted);
  }
  return converted;
}

std::vector<std::string_view> lines_of(std::string_view content) {
  std::vector<std::string_view> lines;
  while (!content.empty()) {
    lines.push_back(content.substr(0, content.find_first_of("\r\n")));
    content.remove_prefix(lines.back().size());
    content.remove_prefix(content.starts_with("\r\n") ? 2 : content.empty() ? 0 : 1);
  }
  return lines;
}

}  // namespace sone::app
