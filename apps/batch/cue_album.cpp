#include "apps/batch/cue_album.h"

#include <algorithm>

#include "apps/audio/file_kind.h"
#include "apps/batch/cue_sheet.h"
#include "apps/system/encodings.h"
#include "apps/system/paths.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

constexpr size_t kMaxCueSheetBytes = 4 << 20;
/// Leaves room for a number and an extension in the 255 bytes of a file's name.
constexpr size_t kMaxTitleInNameBytes = 200;
constexpr PcmLayout kCdSamples = {{44100, 2, 0}, SampleFormat::s16, 0, std::nullopt};

/// Western text has its accented letters one or two at a time. Cyrillic, Greek and the scripts of East Asia have runs.
bool looks_western(std::string_view bytes) {
  int run = 0;
  return std::ranges::none_of(bytes, [&](char byte) { return (run = (byte & 0x80) != 0 ? run + 1 : 0) > 3; });
}

Result<std::string> read_sheet_text(const std::string& path, std::vector<std::string>& warnings) {
  auto bytes = read_whole_file(path, kMaxCueSheetBytes);
  SONE_TRY(bytes);
  auto content = from_wide_text(std::move(*bytes));
  if (!content || is_utf8(*content)) return content;
  if (!looks_western(*content))
    warnings.emplace_back("it is not Unicode, and read as Windows-1252 its titles look wrong; save it as UTF-8");
  return from_windows_1252(*content);
}

/// An image has often been compressed or renamed since its sheet was written. A name that leads out of the sheet's
/// folder is that of another machine, and only its last part counts.
Result<std::string> find_image(const std::string& sheet_path, std::string name, bool is_only_file) {
  std::ranges::replace(name, '\\', '/');
  const bool stays_within =
      !name.starts_with('/') && name.find(':') == std::string::npos && std::ranges::count(split(name, '/'), "..") == 0;
  const std::string named = text("{}{}", folder_of(sheet_path), stays_within ? name : name.substr(name.rfind('/') + 1));
  if (name.find('\0') == std::string::npos && named != kStandardStream && identify(named, kStandardInput)) return named;

  std::vector<std::string> candidates = files_beside(named);
  if (folder_of(named) != folder_of(sheet_path))
    std::ranges::copy(files_beside(sheet_path), std::back_inserter(candidates));
  std::erase_if(candidates, [](const std::string& path) {
    return !has_audio_extension(path) && !has_extension(path, ".bin .img");
  });
  // The image is the lossless one, if an earlier run has left a lossy copy beside it.
  std::stable_partition(candidates.begin(), candidates.end(),
                        [](const std::string& path) { return !has_stream_extension(path); });
  std::vector<std::string_view> stems = {stem_of(named)};
  if (is_only_file) stems.insert(stems.end(), {stem_of(sheet_path), stem_of(stem_of(sheet_path))});  // Album.flac.cue
  for (const std::string_view stem : stems) {
    for (const std::string& path : candidates) {
      if (lower_case(stem_of(path)) == lower_case(stem)) return path;
    }
  }
  return invalid_data(text("its file {} is not there, under that or any other extension", name));
}

std::string safe_file_name(int number, int digits, std::string title) {
  const auto is_unsafe = [](char letter) {
    return static_cast<uint8_t>(letter) < ' ' ||
           std::string_view("/\\:*?\"<>|\x7F").find(letter) != std::string_view::npos;
  };
  std::ranges::replace_if(title, is_unsafe, '_');
  std::string name = text("{:0{}} {}", number, digits, first_bytes(title, kMaxTitleInNameBytes));
  name.erase(name.find_last_not_of(" .") + 1);  // Windows drops these
  return name;
}

/// Without an end, it runs to that of the last file.
std::vector<Part> parts_between(const std::vector<Part>& files, CuePosition start, std::optional<CuePosition> end) {
  const auto seconds = [](const CuePosition& position) {
    return static_cast<double>(position.frame) / kCueFramesPerSecond;
  };
  std::vector<Part> parts;
  for (size_t file = start.file; file < files.size() && (!end || CuePosition{file, 0} < *end); ++file) {
    Part& part = parts.emplace_back(files[file]);
    if (file == start.file) part.start_seconds = seconds(start);
    if (end && file == end->file) part.end_seconds = seconds(*end);
  }
  return parts;
}

void add_tracks(std::vector<CueTrack> tracks, const std::vector<Part>& files, CueAlbum& album) {
  const CueTrack& first = tracks.front();
  if (first.is_audio && first.number > 0 && first.start > CuePosition())
    tracks.insert(tracks.begin(), {0, true, {}, {{"TITLE", {"Pregap"}}}});
  int last_number = 0;
  for (const CueTrack& track : tracks) last_number = track.is_audio ? track.number : last_number;
  const int digits = std::max(2, static_cast<int>(std::to_string(last_number).size()));

  for (size_t i = 0; i < tracks.size(); ++i) {
    const CueTrack& track = tracks[i];
    if (!track.is_audio) {
      album.warnings.push_back(text("track {} is data, and is left out", track.number));
      continue;
    }
    Fields fields = track.fields;
    fields.insert(album.fields.begin(), album.fields.end());
    fields["TRACKNUMBER"] = {text("{}/{}", track.number, last_number)};
    const std::string title = track.fields.contains("TITLE") ? fields["TITLE"].front() : "";
    std::vector<Part> parts =
        parts_between(files, track.start, i + 1 < tracks.size() ? std::optional(tracks[i + 1].start) : std::nullopt);
    parts.front().title = title.empty() ? text("Track {}", track.number) : title;
    album.tracks.push_back({safe_file_name(track.number, digits, title), std::move(parts), std::move(fields)});
  }
}

}  // namespace

bool is_cue_sheet(const std::string& path) { return extension_of(path) == ".cue"; }

Result<CueAlbum> read_cue_album(const std::string& path) {
  CueAlbum album;
  const auto content = read_sheet_text(path, album.warnings);
  SONE_TRY(content);
  auto sheet = parse_cue_sheet(*content);
  SONE_TRY(sheet);

  std::vector<Part> files;
  for (const CueFile& file : sheet->files) {
    const auto found = find_image(path, file.name, sheet->files.size() == 1);
    SONE_TRY(found);
    files.push_back({*found, file.is_raw && !has_audio_extension(*found) ? std::optional(kCdSamples) : std::nullopt});
  }
  album.fields = std::move(sheet->fields);
  if (album.fields.contains("ALBUMARTIST")) album.fields.try_emplace("ARTIST", album.fields["ALBUMARTIST"]);
  add_tracks(std::move(sheet->tracks), files, album);
  if (album.tracks.empty()) return invalid_data("it has no track of audio");
  return album;
}

}  // namespace sone::app
