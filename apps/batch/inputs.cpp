#include "apps/batch/inputs.h"

#include <algorithm>

#include "apps/audio/file_kind.h"
#include "apps/audio/media_module.h"
#include "apps/batch/list_file.h"
#include "apps/system/paths.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

namespace fs = std::filesystem;

/// Paths on different drives have no folder in common, unless the drives are left out.
fs::path without_drive(const fs::path& path) { return path.root_directory() / path.relative_path(); }

/// Folders also hold pictures, logs and silent films. Whatever is audio, or claims to be, is tried, so that its fault
/// is told.
bool is_wanted(const std::string& path, bool encodes) {
  const bool claims_audio = encodes ? has_audio_extension(path) : has_stream_extension(path);
  if (encodes && claims_audio) return true;
  auto file = InputFile::open(path);
  const auto start = file ? inspect(*file) : file.error();
  if (!start) return claims_audio || (encodes && start.error().code == ErrorCode::io);
  if (start->kind != FileKind::mp4 && start->kind != FileKind::media)
    return start->is_stream() ? claims_audio || FileDecoder::open(*file) : encodes;

  InputOptions options;
  options.prefers_own_codecs = !encodes;
  const auto audio = AudioInput::open(std::move(*file), options);
  if (!encodes) return claims_audio || (audio && audio->source().own_codec);
  return audio || !(audio.error().message.ends_with(kNoAudioTrack) || has_extension(path, ".heic .heif .avif .cr3"));
}

class InputFinder {
 public:
  InputFinder(const BatchOptions& options, bool encodes) : options_(options), encodes_(encodes) {}

  Result<Inputs> find() {
    const bool alone = options_.inputs.size() == 1 && options_.lists.empty();
    for (const std::string& path : options_.inputs)
      add(path, alone && (is_folder(path) || is_cue_sheet(path)) ? fs::path() : full_path(path).filename());
    for (const std::string& list : options_.lists) SONE_TRY(add_list(list));
    return std::move(found_);
  }

 private:
  void add(const std::string& path, const fs::path& place) {
    if (is_folder(path)) return add_folder(path, place);
    if (is_cue_sheet(path)) return add_cue_sheet(path, fs::path(place).replace_extension());
    found_.inputs.push_back({path, place});
  }

  void add_cue_sheet(const std::string& path, const fs::path& folder) {
    auto album = read_cue_album(path);
    if (!album) return found_.inputs.push_back({path, {}, false, album.error()});
    for (const std::string& warning : album->warnings) found_.warnings.emplace_back(path, warning);
    for (AlbumTrack& track : album->tracks) {
      const fs::path place = folder / to_path(track.file_name + ".cue");  // the extension is replaced later
      found_.inputs.push_back({path, place, false, std::nullopt, std::move(track), album->fields});
    }
  }

  void mention_if_it_splits(const std::string& sheet) {
    const auto album = read_cue_album(sheet);
    const auto shares_file = [](const AlbumTrack& track) {
      return track.parts.front().start_seconds > 0 && track.parts.front().end_seconds;
    };
    const bool splits = album && album->tracks.size() > 1 &&
                        (std::ranges::any_of(album->tracks, shares_file) ||
                         album->tracks.front().parts.back().path == album->tracks.back().parts.front().path);
    if (splits)
      found_.warnings.emplace_back(sheet, "a folder's cue sheets are not followed; name it to split its album");
  }

  /// Leaves out hidden files, links to folders, and the output.
  void add_folder(const std::string& folder, const fs::path& place) {
    std::error_code error;
    std::vector<std::string> paths;
    for (fs::directory_iterator next(to_path(folder), error); !error && next != fs::directory_iterator();
         next.increment(error)) {
      if (!next->path().filename().native().starts_with('.')) paths.push_back(from_path(next->path()));
    }
    if (error) found_.inputs.push_back({folder, place, false, system_error("cannot list it", error)});
    std::sort(paths.begin(), paths.end(), comes_before_naturally);
    for (const std::string& path : paths) {
      const fs::directory_entry entry(to_path(path), error);
      const fs::path name = entry.path().filename();
      if (fs::equivalent(entry.path(), to_path(options_.output), error)) continue;
      if (entry.is_directory(error)) {
        if (!entry.is_symlink(error)) add_folder(path, place / name);
      } else if (!entry.is_regular_file(error)) {
        if (!entry.exists(error) && has_audio_extension(path))
          found_.inputs.push_back({path, place / name, true});  // a broken link
      } else if (is_cue_sheet(path)) {
        if (encodes_) mention_if_it_splits(path);
      } else if (is_wanted(path, encodes_)) {
        found_.inputs.push_back({path, place / name, true});
      }
    }
  }

  /// The tree is mirrored from the deepest folder that holds all of the list.
  Status add_list(const std::string& list) {
    const auto entries = read_list(list);
    if (!entries) return Error{entries.error().code, text("{}: {}", list, entries.error().message)};
    std::optional<fs::path> root;
    for (const ListEntry& entry : *entries) {
      if (entry.objection) continue;
      const fs::path folder = without_drive(full_path(entry.path)).parent_path();
      if (!root) root = folder;
      while (*folder.lexically_relative(*root).begin() == "..") root = root->parent_path();
    }
    for (const ListEntry& entry : *entries) {
      if (entry.objection) {
        found_.inputs.push_back({entry.path, {}, false, entry.objection});
      } else {
        add(entry.path, without_drive(full_path(entry.path)).lexically_relative(*root));
      }
    }
    return {};
  }

  const BatchOptions& options_;
  bool encodes_;
  Inputs found_;
};

}  // namespace

Result<Inputs> find_inputs(const BatchOptions& options, bool encodes) { return InputFinder(options, encodes).find(); }

bool is_folder(const std::string& path) {
  const std::optional<FileStatus> status = status_of(path);
  return path != kStandardStream && status && status->type == FileType::folder;
}

fs::path full_path(const std::string& path) {
  std::error_code ignored;
  const fs::path full = fs::absolute(to_path(path), ignored).lexically_normal();
  return full.has_filename() ? full : full.parent_path();
}

}  // namespace sone::app
