#include "apps/tags/tags.h"

#include <algorithm>
#include <cerrno>

#include "apps/system/shared_library.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

/// FLAC's limit on a picture, which is the lowest.
constexpr size_t kMaxCoverBytes = 15 << 20;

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

/// Empty if the picture is of no type that every tag format knows.
std::string mime_type_of(std::string_view picture) {
  if (picture.starts_with("\xFF\xD8\xFF")) return "image/jpeg";
  if (picture.starts_with("\x89PNG")) return "image/png";
  if (picture.starts_with("GIF8")) return "image/gif";
  return picture.starts_with("BM") ? "image/bmp" : "";
}

/// Such a field would be false of the output; iTunSMPB would even cut it at the wrong samples.
bool describes_encoding(std::string_view name) {
  if (name.starts_with("COMMENT:")) name.remove_prefix(8);
  constexpr std::string_view kNames[] = {
      "ITUNSMPB", "ENCODER",     "ENCODING",      "ENCODING PARAMS",   "LENGTH",
      "FILETYPE", "MAJOR_BRAND", "MINOR_VERSION", "COMPATIBLE_BRANDS", kChannelMaskField};
  return std::find(std::begin(kNames), std::end(kNames), name) != std::end(kNames) || name.starts_with("MP3GAIN_");
}

/// Vorbis comments give "3 of 12" as two fields, where ID3v2 and MP4 have the one "3/12".
void join_total(Tags& tags, const std::string& thing) {
  const auto number = tags.fields.find(thing + "NUMBER");
  if (number == tags.fields.end()) return;
  for (const std::string& name : {thing + "TOTAL", "TOTAL" + thing + "S"}) {
    const auto total = tags.fields.extract(name);
    if (total && number->second[0].find('/') == std::string::npos) number->second[0] += "/" + total.mapped()[0];
  }
}

void split_total(Tags& tags, const std::string& thing) {
  const auto field = tags.fields.find(thing + "NUMBER");
  if (field == tags.fields.end()) return;
  const std::vector<std::string_view> parts = split(field->second[0], '/');
  if (parts.size() != 2) return;
  tags.fields[thing + "TOTAL"] = {std::string(parts[1])};
  field->second[0].resize(parts[0].size());
}

Status assign(const std::string& assignment, Tags& tags) {
  const size_t equals = assignment.find('=');
  if (equals == 0 || equals == std::string::npos) {
    return invalid_argument(text("--tag takes NAME=VALUE, not {}", assignment));
  }
  std::string name = assignment.substr(0, equals);
  for (char& letter : name) {
    if (letter < ' ' || letter > '}')
      return invalid_argument(text("the name of a tag is plain ASCII, unlike {}", name));
    if (letter >= 'a' && letter <= 'z') letter -= 'a' - 'A';
  }
  if (describes_encoding(name)) return invalid_argument(text("the tag {} is the encoder's to write", name));
  if (!is_utf8(assignment)) return invalid_argument(text("the value of the tag {} is not UTF-8", name));
  std::vector<std::string>& values = tags.fields[name];
  if (equals + 1 < assignment.size()) values.push_back(assignment.substr(equals + 1));
  return {};
}

}  // namespace

Result<Tags> read_tags(InputFile& file, TagFormat format) {
  if (format == TagFormat::none) return Tags();
  const auto module = tag_module();
  SONE_TRY(module);
  Tags tags = (*module)->read(file.descriptor(), format);
  for (Picture& picture : tags.pictures) {
    constexpr int kLastPictureType = 20;
    if (std::string type = mime_type_of(picture.bytes); !type.empty()) picture.mime_type = std::move(type);
    if (picture.type < 0 || picture.type > kLastPictureType) picture.type = 0;
  }
  return tags;
}

Result<Tags> requested_tags(const TagOptions& options) {
  Tags tags;
  for (const std::string& assignment : options.assignments) SONE_TRY(assign(assignment, tags));
  if (!tags.empty() || !options.cover_path.empty()) SONE_TRY(tag_module());  // rather now than after the encoding
  if (options.cover_path.empty()) return tags;
  auto bytes = read_whole_file(options.cover_path, kMaxCoverBytes);
  if (!bytes) return Error{bytes.error().code, text("{}: {}", options.cover_path, bytes.error().message)};
  const std::string type = mime_type_of(*bytes);
  if (type.empty())
    return invalid_data(text("{}: a cover must be a JPEG, PNG, GIF or BMP picture", options.cover_path));
  tags.pictures.push_back({std::move(*bytes), type, ""});
  return tags;
}

Tags merge_tags(Tags input, const Tags& requested, TagFormat format) {
  for (const auto& [name, values] : requested.fields) input.fields[name] = values;
  std::erase_if(input.fields,
                [](const auto& field) { return field.second.empty() || describes_encoding(field.first); });
  for (const std::string thing : {"TRACK", "DISC"})
    (format == TagFormat::flac ? split_total : join_total)(input, thing);
  if (!requested.pictures.empty()) input.pictures = requested.pictures;
  // Where pictures have no type, as in MP4, players show the first.
  std::stable_partition(input.pictures.begin(), input.pictures.end(),
                        [](const Picture& picture) { return picture.type == Picture::kFrontCover; });
  return input;
}

Status write_leading_tags(OutputFile& file, TagFormat format, const Tags& tags) {
  if (format != TagFormat::id3 || tags.empty()) return {};
  const auto module = tag_module();
  SONE_TRY(module);
  SONE_TRY(file.write((*module)->render_id3v2(tags)));
  file.begin_stream();
  return {};
}

Status write_embedded_tags(OutputFile& file, TagFormat format, const Tags& tags) {
  if (format == TagFormat::id3 || format == TagFormat::none || tags.empty()) return {};
  const auto module = tag_module();
  SONE_TRY(module);
  SONE_TRY(file.flush());
  errno = (*module)->write(file.descriptor(), format, tags);
  return errno == 0 ? Status() : system_error("cannot write the tags");
}

}  // namespace sone::app
