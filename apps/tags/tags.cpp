#include "apps/tags/tags.h"

#include <algorithm>

#include "apps/system/paths.h"
#include "apps/system/shared_library.h"
#include "apps/system/text.h"
#include "apps/tags/chapters.h"
#include "apps/tags/fields.h"
#include "apps/tags/mp4_chapters.h"
#include "apps/tags/mp4_file.h"
#include "apps/tags/mp4_items.h"
#include "codec/status.h"

namespace sone::app {
namespace {

/// FLAC's limit on a picture, which is the lowest.
constexpr size_t kMaxCoverBytes = 15 << 20;

/// Empty if the picture is of no type that every tag format knows.
std::string mime_type_of(std::string_view picture) {
  if (picture.starts_with("\xFF\xD8\xFF")) return "image/jpeg";
  if (picture.starts_with("\x89PNG")) return "image/png";
  if (picture.starts_with("GIF8")) return "image/gif";
  return picture.starts_with("BM") ? "image/bmp" : "";
}

Result<Picture> read_cover(const std::string& path) {
  auto bytes = read_whole_file(path, kMaxCoverBytes);
  if (!bytes) return Error{bytes.error().code, text("{}: {}", path, bytes.error().message)};
  const std::string type = mime_type_of(*bytes);
  if (type.empty()) return invalid_data(text("{}: a cover must be a JPEG, PNG, GIF or BMP picture", path));
  return Picture{std::move(*bytes), type, ""};
}

/// How likely a picture of this name is the front cover; lower is likelier. None if the name says nothing of it.
std::optional<size_t> cover_rank(const std::string& stem) {
  constexpr std::string_view kWords[] = {"cover", "folder", "front", "album", "albumart"};
  if (const auto* word = std::ranges::find(kWords, stem); word != std::end(kWords)) return word - kWords;
  const auto has = [&](const char* word) { return stem.find(word) != std::string::npos; };
  if (has("front")) return std::size(kWords);
  return has("cover") && !has("back") ? std::optional(std::size(kWords) + 1) : std::nullopt;
}

Status assign(const std::string& assignment, Tags& tags) {
  const size_t equals = assignment.find('=');
  if (equals == 0 || equals == std::string::npos) {
    return invalid_argument(text("--tag takes NAME=VALUE, not {}", assignment));
  }
  const std::string name = upper_case(assignment.substr(0, equals));
  if (std::ranges::any_of(name, [](char letter) { return letter < ' ' || letter > '}'; }))
    return invalid_argument(text("the name of a tag is plain ASCII, unlike {}", name));
  if (describes_encoding(name)) return invalid_argument(text("the tag {} is the encoder's to write", name));
  if (!is_utf8(assignment)) return invalid_argument(text("the value of the tag {} is not UTF-8", name));
  std::vector<std::string>& values = tags.fields[usual_name(name)];
  if (equals + 1 < assignment.size()) values.push_back(assignment.substr(equals + 1));
  return {};
}

}  // namespace

Result<const TagModule*> tag_module() {
#if SONE_TAGLIB
  static const struct Loaded {
    SharedLibrary library{module_path("tags")};
    SONE_IMPORT(library, sone_tag_module);
  } loaded;
  SONE_TRY(loaded.library.status());
  return loaded.sone_tag_module();
#else
  return unsupported("tags need TagLib, and this sone was built without");
#endif
}

Result<Tags> read_tags(InputFile& file, TagFormat format, uint64_t offset) {
  if (format == TagFormat::none) return Tags();
  const auto module = tag_module();
  SONE_TRY(module);
  Tags tags = (*module)->read(file.descriptor(), format);
  if (format != TagFormat::mp4) return tags;
  if (const auto moov = read_movie_box(file, offset)) {
    read_extra_items(moov->boxes(), tags);
    tags.chapters = read_mp4_chapters(file, moov->boxes());
  }
  return tags;
}

void complete_tags(Tags& tags) {
  for (Picture& picture : tags.pictures) {
    constexpr int kLastPictureType = 20;
    if (std::string type = mime_type_of(picture.bytes); !type.empty()) picture.mime_type = std::move(type);
    if (picture.type < 0 || picture.type > kLastPictureType) picture.type = 0;
  }
  if (tags.chapters.empty()) tags.chapters = read_chapter_comments(tags.fields);
  tidy_chapters(tags);
}

Result<Tags> requested_tags(const TagOptions& options) {
  Tags tags;
  for (const std::string& assignment : options.assignments) SONE_TRY(assign(assignment, tags));
  if (!tags.empty() || !options.cover_path.empty() || options.id3v1)
    SONE_TRY(tag_module());  // rather now than after the encoding
  if (options.cover_path.empty() || options.cover_path == TagOptions::kFolderCover) return tags;
  auto cover = read_cover(options.cover_path);
  SONE_TRY(cover);
  tags.pictures.push_back(std::move(*cover));
  return tags;
}

Result<std::optional<Picture>> read_folder_cover(const std::string& audio_path) {
  std::vector<std::string> pictures = files_beside(audio_path);
  std::erase_if(pictures, [](const std::string& path) { return !has_extension(path, ".jpg .jpeg .png .gif .bmp"); });
  const auto rank = [](const std::string& path) { return cover_rank(lower_case(stem_of(path))).value_or(SIZE_MAX); };
  const auto best = std::ranges::min_element(pictures, {}, rank);
  if (best == pictures.end() || (pictures.size() > 1 && rank(*best) == SIZE_MAX)) return std::optional<Picture>();
  auto cover = read_cover(*best);
  SONE_TRY(cover);
  return std::optional(std::move(*cover));
}

}  // namespace sone::app
