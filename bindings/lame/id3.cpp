#include "bindings/lame/id3.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "bindings/lame/boundary.h"
#include "bindings/lame/genres.h"

namespace sone::lame {
namespace {

using Versions = Id3Tags::Options::Versions;

constexpr size_t kFieldBytes = 30;
/// In ID3v1.1 the track number takes the end of the comment.
constexpr size_t kCommentBytesWithTrack = 28;
constexpr size_t kMostVersion2Bytes = (1 << 28) - 1;
constexpr std::string_view kDefaultLanguage = "eng";

/// The number that `text` begins with, and whether that is all of it.
std::optional<std::pair<int, bool>> leading_number(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  int number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc()) return std::nullopt;
  return std::pair(number, end == text.data() + text.size());
}

std::string encoding_byte(bool is_utf16) { return std::string(1, is_utf16 ? 1 : 0); }

std::string encoded(const Text& text, bool as_utf16) {
  if (!as_utf16) return text.latin1();
  std::string bytes = "\xFF\xFE";
  for (const char16_t unit : text.units) bytes += {static_cast<char>(unit & 0xFF), static_cast<char>(unit >> 8)};
  return bytes;
}

std::string terminated(const Text& text, bool as_utf16) {
  return encoded(text, as_utf16) + std::string(as_utf16 ? 2 : 1, '\0');
}

/// Four bytes, most significant first.
std::string size_field(size_t size, int bits_per_byte) {
  std::string bytes;
  for (int place = 3; place >= 0; --place)
    bytes += static_cast<char>(size >> (place * bits_per_byte) & ((1 << bits_per_byte) - 1));
  return bytes;
}

std::string whole_frame(std::string_view id, const std::string& body) {
  return std::string(id) + size_field(body.size(), 8) + std::string(2, '\0') + body;
}

bool is_frame_id(std::string_view id) {
  return id.size() == 4 && id.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == std::string_view::npos;
}

std::optional<std::string> media_type(std::string_view image) {
  if (image.starts_with("\xFF\xD8")) return "image/jpeg";
  if (image.starts_with("\x89PNG")) return "image/png";
  if (image.starts_with("GIF8")) return "image/gif";
  return std::nullopt;
}

}  // namespace

size_t id3v2_bytes(std::span<const uint8_t, kId3v2HeaderBytes> header) {
  const auto has_seven_bits = [](uint8_t byte) { return byte < 0x80; };
  if (!std::ranges::equal(header.first<3>(), std::string_view("ID3")) || header[3] < 2 || header[3] > 4 ||
      !std::ranges::all_of(header.last<4>(), has_seven_bits))
    return 0;
  size_t size = 0;
  for (const uint8_t byte : header.last<4>()) size = size << 7 | byte;
  return kId3v2HeaderBytes + size;
}

Text Text::from_latin1(std::string_view text) {
  Text result;
  for (const char letter : text) result.units += static_cast<unsigned char>(letter);
  return result;
}

std::string Text::latin1() const {
  std::string text;
  for (const char16_t unit : units) text += unit <= 0xFF ? static_cast<char>(unit) : '?';
  return text;
}

void Id3Tags::reset() {
  *this = {};
  put_text("TSSE", Text::from_latin1(std::string("LAME ") + kVersion));
  has_fields_ = false;
}

void Id3Tags::put(Frame frame) {
  has_fields_ = true;
  const auto same =
      std::ranges::find_if(frames_, [&](const Frame& old) { return old.id == frame.id && old.key == frame.key; });
  (same == frames_.end() ? frames_.emplace_back() : *same) = std::move(frame);
}

void Id3Tags::put_text(std::string_view id, const Text& text) {
  put({std::string(id), {}, encoding_byte(text.is_utf16) + encoded(text, text.is_utf16)});
}

void Id3Tags::put_comment(std::string_view language, const Text& description, const Text& comment) {
  std::string code(language.empty() ? kDefaultLanguage : language);
  code.resize(kDefaultLanguage.size(), ' ');
  const bool as_utf16 = description.is_utf16 || comment.is_utf16;
  put({"COMM", Text::from_latin1(code).units + description.units,
       encoding_byte(as_utf16) + code + terminated(description, as_utf16) + encoded(comment, as_utf16)});
}

void Id3Tags::set_title(std::string_view title) { put_text("TIT2", Text::from_latin1(title_ = title)); }
void Id3Tags::set_artist(std::string_view artist) { put_text("TPE1", Text::from_latin1(artist_ = artist)); }
void Id3Tags::set_album(std::string_view album) { put_text("TALB", Text::from_latin1(album_ = album)); }
void Id3Tags::set_comment(std::string_view comment) { put_comment({}, {}, Text::from_latin1(comment_ = comment)); }

void Id3Tags::set_year(std::string_view year) {
  const auto number = leading_number(year);
  year_ = number && number->first > 0 ? std::to_string(std::min(number->first, 9999)) : "";
  put_text("TYER", Text::from_latin1(year));
}

int Id3Tags::set_track(std::string_view track) {
  const auto number = leading_number(track);
  track_ = number && number->first >= 1 && number->first <= 0xFF ? number->first : 0;
  has_version_2_fields_ |= track_ == 0 || !number->second;
  put_text("TRCK", Text::from_latin1(track));
  return track_ == 0 ? kBadValue : 0;
}

int Id3Tags::set_genre(const Text& genre) {
  const std::string name = genre.latin1();
  // What Latin-1 lacks would pass for punctuation.
  constexpr int kUnlisted = -1;
  int listed = Text::from_latin1(name).units == genre.units ? find_genre(name).value_or(kUnlisted) : kUnlisted;
  if (const auto number = leading_number(name); number && number->second) {
    if (number->first < 0 || number->first >= std::ssize(genre_names())) return kBadValue;
    listed = number->first;
  }
  genre_ = listed == kUnlisted ? kOtherGenre : listed;
  has_version_2_fields_ |= listed == kUnlisted;
  put_text("TCON", listed == kUnlisted ? genre : Text::from_latin1(genre_names()[listed]));
  return 0;
}

int Id3Tags::set_frame(std::string_view id, const Text& value) {
  if (!is_frame_id(id)) return kBadValue;
  if (id == "TCON") return set_genre(value);
  const std::string encoding = encoding_byte(value.is_utf16);
  if (id == "TXXX" || id == "WXXX" || id == "COMM") {
    const size_t equals = value.units.find(u'=');
    if (equals == std::u16string::npos) return kNoDescription;
    const Text description = value.part(0, equals);
    const Text text = value.part(equals + 1);
    if (id == "COMM") {
      put_comment({}, description, text);
    } else {
      put({std::string(id), description.units,
           encoding + terminated(description, value.is_utf16) + encoded(text, value.is_utf16 && id == "TXXX")});
    }
  } else if (id == "USER") {
    put({"USER", {}, encoding + std::string(kDefaultLanguage) + encoded(value, value.is_utf16)});
  } else if (id.front() == 'T' || id == "PCST" || id == "WFED") {  // the last two mark podcasts for iTunes
    put_text(id, value);
  } else if (id.front() == 'W') {
    put({std::string(id), {}, value.latin1()});
  } else {
    return kUnknownFrame;
  }
  has_version_2_fields_ = true;
  return 0;
}

void Id3Tags::set_comment(std::string_view language, const Text& description, const Text& comment) {
  put_comment(language, description, comment);
  has_version_2_fields_ = true;
}

int Id3Tags::set_picture(std::string_view image) {
  if (image.empty()) {
    std::erase_if(frames_, [](const Frame& frame) { return frame.id == "APIC"; });
    return 0;
  }
  const std::optional<std::string> type = media_type(image);
  if (!type || image.size() > kMostVersion2Bytes / 2) return kBadValue;
  // The zeros end the type, say that the picture is of the kind "other", and end its empty description.
  put({"APIC", {}, encoding_byte(false) + *type + std::string(3, '\0') + std::string(image)});
  has_version_2_fields_ = true;
  return 0;
}

std::vector<uint8_t> Id3Tags::version_1() const {
  if (!has_fields_ || options.versions == Versions::only_2) return {};
  std::string tag = "TAG";
  const auto add_field = [&](std::string text, size_t size) {
    text.resize(size, options.pads_with_spaces ? ' ' : '\0');
    tag += text;
  };
  add_field(title_, kFieldBytes);
  add_field(artist_, kFieldBytes);
  add_field(album_, kFieldBytes);
  add_field(year_, 4);
  add_field(comment_, track_ == 0 ? kFieldBytes : kCommentBytesWithTrack);
  if (track_ != 0) tag += {'\0', static_cast<char>(track_)};
  tag += static_cast<char>(genre_);
  return {tag.begin(), tag.end()};
}

bool Id3Tags::needs_version_2() const {
  if (options.versions != Versions::as_needed) return options.versions != Versions::only_1;
  return has_version_2_fields_ || std::max({title_.size(), artist_.size(), album_.size()}) > kFieldBytes ||
         comment_.size() > (track_ == 0 ? kFieldBytes : kCommentBytesWithTrack);
}

std::vector<uint8_t> Id3Tags::version_2(const Settings& settings) const {
  if (!needs_version_2()) return {};
  std::string body;
  for (const Frame& frame : frames_) body += whole_frame(frame.id, frame.body);
  if (settings.input_samples != kUnknownLength && std::ranges::count(frames_, "TLEN", &Frame::id) == 0) {
    const double ms = 1000 * static_cast<double>(settings.input_samples) / settings.input_rate_hz;
    if (ms <= UINT32_MAX) body += whole_frame("TLEN", encoding_byte(false) + std::to_string(std::llround(ms)));
  }
  if (body.size() > kMostVersion2Bytes) return {};
  body.append(std::min(options.padding_bytes, kMostVersion2Bytes - body.size()), '\0');
  const std::string tag = std::string("ID3\3\0\0", 6) + size_field(body.size(), 7) + body;
  return {tag.begin(), tag.end()};
}

}  // namespace sone::lame
