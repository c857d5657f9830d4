#include "apps/batch/cue_sheet.h"

#include <algorithm>
#include <charconv>
#include <optional>

#include "apps/system/encodings.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

/// A CD has 99, but sheets also describe long mixes and books.
constexpr int kMaxCueTracks = 9999;

std::string_view take_word(std::string_view& line) {
  const std::string_view word = line.substr(0, line.find_first_of(" \t"));
  line = trimmed(line.substr(word.size()));
  return word;
}

/// Rippers do not escape quotes within quotes, so the last one closes.
std::string without_quotes(std::string_view value) {
  if (!value.starts_with('"')) return std::string(value);
  value.remove_prefix(1);
  return std::string(value.substr(0, value.rfind('"')));
}

std::optional<int> to_number(std::string_view digits, int most) {
  int number = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  const bool is_valid =
      parsed.ec == std::errc() && parsed.ptr == digits.data() + digits.size() && number >= 0 && number <= most;
  return is_valid ? std::optional(number) : std::nullopt;
}

/// Minutes, seconds and frames.
std::optional<int64_t> to_frames(std::string_view time) {
  constexpr int kMostMinutes = 99999;
  const std::vector<std::string_view> parts = split(time, ':');
  if (parts.size() != 3) return std::nullopt;
  const auto minutes = to_number(parts[0], kMostMinutes), seconds = to_number(parts[1], 59),
             frames = to_number(parts[2], kCueFramesPerSecond - 1);
  if (!minutes || !seconds || !frames) return std::nullopt;
  return (int64_t{*minutes} * 60 + *seconds) * kCueFramesPerSecond + *frames;
}

class CueParser {
 public:
  Status parse_line(std::string_view line) {
    const std::string command = upper_case(take_word(line));
    if (command == "FILE") return add_file(line);
    if (command == "TRACK") return add_track(line);
    if (command == "INDEX") return add_index(line);
    const bool is_in_track = !sheet_.tracks.empty();
    if (command == "TITLE") set(is_in_track ? "TITLE" : "ALBUM", line);
    if (command == "PERFORMER") set(is_in_track ? "ARTIST" : "ALBUMARTIST", line);
    if (command == "SONGWRITER") set("COMPOSER", line);
    if (command == "CATALOG") set("BARCODE", line);
    if (command == "ISRC") set("ISRC", line);
    if (command == "FLAGS" && upper_case(line).find("PRE") != std::string::npos) set("PRE_EMPHASIS", "1");
    if (command == "REM") {
      // A remark that starts with a word in capitals is a tag, such as GENRE or DATE.
      const std::string_view name = take_word(line);
      if (name.size() > 1 && name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_") == std::string_view::npos)
        set(std::string(name), line);
    }
    return {};
  }

  Result<CueSheet> finish() {
    if (sheet_.tracks.empty()) return invalid_data("it is no cue sheet, since it has no TRACK");
    SONE_TRY(check_last_track());
    return std::move(sheet_);
  }

 private:
  void set(const std::string& name, std::string_view value) {
    Fields& fields = sheet_.tracks.empty() ? sheet_.fields : sheet_.tracks.back().fields;
    if (std::string words = without_quotes(value); !words.empty()) fields[name] = {std::move(words)};
  }

  Status add_file(std::string_view line) {
    const size_t last_blank = line.find_last_of(" \t");
    const bool has_type = !line.ends_with('"') && last_blank != std::string_view::npos;
    const std::string type = has_type ? upper_case(line.substr(last_blank + 1)) : "";
    if (type == "MOTOROLA") return unsupported("an image of big-endian samples (MOTOROLA) is not supported");
    if (sheet_.files.size() == kMaxCueTracks) return limit_exceeded(text("it names more than {} files", kMaxCueTracks));
    sheet_.files.push_back({without_quotes(trimmed(has_type ? line.substr(0, last_blank) : line)), type == "BINARY"});
    return {};
  }

  Status check_last_track() const {
    return has_start_ ? Status() : invalid_data(text("track {} has no INDEX 01", sheet_.tracks.back().number));
  }

  Status add_track(std::string_view line) {
    if (sheet_.files.empty()) return invalid_data("a TRACK comes before any FILE");
    if (!sheet_.tracks.empty()) SONE_TRY(check_last_track());
    const std::optional<int> number = to_number(take_word(line), kMaxCueTracks);
    if (!number || (!sheet_.tracks.empty() && *number <= sheet_.tracks.back().number))
      return invalid_data(text("the numbers of tracks must rise, up to {}", kMaxCueTracks));
    sheet_.tracks.push_back({*number, line.empty() || upper_case(line) == "AUDIO", {}, {}});
    has_start_ = false;
    return {};
  }

  Status add_index(std::string_view line) {
    const std::optional<int> number = to_number(take_word(line), 99);
    const std::optional<int64_t> frame = to_frames(line);
    if (sheet_.tracks.empty()) return invalid_data("an INDEX comes before any TRACK");
    if (!number || !frame)
      return invalid_data("an INDEX is a number, and then minutes:seconds:frames with 75 frames to the second");
    CueTrack& track = sheet_.tracks.back();
    if (has_start_ || (track.is_audio && *number != 1)) return {};
    track.start = {sheet_.files.size() - 1, *frame};
    has_start_ = true;
    if (sheet_.tracks.size() > 1 && track.start <= sheet_.tracks.end()[-2].start)
      return invalid_data(text("track {} does not start after the one before it", track.number));
    return {};
  }

  CueSheet sheet_;
  bool has_start_ = false;  // the last track
};

}  // namespace

Result<CueSheet> parse_cue_sheet(std::string_view content) {
  CueParser parser;
  int number = 0;
  for (const std::string_view line : lines_of(content)) {
    ++number;
    if (const Status parsed = parser.parse_line(trimmed(line)); !parsed)
      return Error{parsed.error().code, text("line {}: {}", number, parsed.error().message)};
  }
  return parser.finish();
}

}  // namespace sone::app
