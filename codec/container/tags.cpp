#include "codec/container/tags.h"

#include <string_view>

namespace sone::container {
namespace {

constexpr size_t kId3v2HeaderBytes = 10;
constexpr size_t kApeHeaderBytes = 32;
constexpr uint64_t kEnhancedId3v1Bytes = 227;
constexpr std::string_view kLyricsBegin = "LYRICSBEGIN";

Tag ape_tag(Bytes header) {
  constexpr uint64_t kIsHeader = 1 << 29;
  const uint64_t items_and_footer = little_endian(header, 12, 4);
  if (header.size() < kApeHeaderBytes || items_and_footer < kApeHeaderBytes) return {};
  if ((little_endian(header, 20, 4) & kIsHeader) != 0) return {.bytes = kApeHeaderBytes + items_and_footer};
  return {.bytes = kApeHeaderBytes, .bytes_before = items_and_footer - kApeHeaderBytes};
}

/// Lyrics3 gives its size only at its end, in six decimal digits.
Tag lyrics_tag(Input& input, uint64_t offset) {
  constexpr std::string_view kEnds[] = {"LYRICSEND", "LYRICS200"};
  constexpr size_t kLongest = size_t{1} << 20;
  for (size_t window = 256; window <= kLongest; window *= 4) {
    const std::string_view text = as_text(input.at(offset, window));
    for (size_t at = text.find("LYRICS", 1); at != std::string_view::npos; at = text.find("LYRICS", at + 1)) {
      if (text.substr(at).starts_with(kLyricsBegin)) return {};
      for (const std::string_view end : kEnds) {
        if (text.substr(at).starts_with(end)) return {.bytes = at + end.size()};
      }
    }
    if (text.size() < window) break;
  }
  return {};
}

}  // namespace

uint64_t id3v2_bytes(Bytes bytes) {
  constexpr uint8_t kHasFooter = 0x10;
  if (bytes.size() < kId3v2HeaderBytes || !has_text(bytes, 0, "ID3") || bytes[3] < 2 || bytes[3] > 4) return 0;
  if (bytes[4] == 0xFF || (bytes[5] & 0x0F) != 0) return 0;
  uint64_t size = 0;
  for (const uint8_t seven_bits : bytes.subspan(6, 4)) {
    if (seven_bits > 0x7F) return 0;
    size = size << 7 | seven_bits;
  }
  return size + kId3v2HeaderBytes * ((bytes[5] & kHasFooter) != 0 ? 2 : 1);
}

Tag find_tag(Input& input, uint64_t offset) {
  const Bytes front = input.at(offset, kApeHeaderBytes);
  if (has_text(front, 0, "APETAGEX")) return ape_tag(front);
  if (has_text(front, 0, kLyricsBegin)) return lyrics_tag(input, offset);
  if (!has_text(front, 0, "TAG")) return {.bytes = id3v2_bytes(front)};
  const bool is_enhanced = has_text(front, 3, "+") && has_text(input.at(offset + kEnhancedId3v1Bytes, 3), 0, "TAG");
  return {.bytes = kId3v1Bytes + (is_enhanced ? kEnhancedId3v1Bytes : 0), .is_weak = !is_enhanced};
}

}  // namespace sone::container
