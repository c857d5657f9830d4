#include "apps/tags/tag_writer.h"

#include <algorithm>
#include <cerrno>
#include <set>

#include "apps/system/text.h"
#include "apps/tags/chapters.h"
#include "apps/tags/fields.h"
#include "apps/tags/mp4_finish.h"
#include "apps/tags/mp4_items.h"
#include "codec/status.h"

namespace sone::app {
namespace {

/// An ID3 frame's name, with what it means to a user.
std::string explained(const std::string& name) {
  constexpr std::pair<std::string_view, std::string_view> kMeanings[] = {{"GEOB", "DJ cues or other objects"},
                                                                         {"PRIV", "private data"},
                                                                         {"POPM", "ratings"},
                                                                         {"PCNT", "play counts"},
                                                                         {"SYLT", "synchronised lyrics"},
                                                                         {"ETCO", "timed events"},
                                                                         {"RVA2", "volume adjustments"},
                                                                         {"UFID", "identifiers"},
                                                                         {"MCDI", "the CD's contents"}};
  for (const auto& [frame, meaning] : kMeanings) {
    if (frame == name) return text("{} ({})", name, meaning);
  }
  return name;
}

}  // namespace

TagWriter::TagWriter(OutputFile& file, TagFormat format, const TagOptions& options, bool is_audiobook)
    : file_(file),
      format_(format),
      id3_version_(options.id3_version.value_or(Id3Version::v2_4)),
      has_id3v1_(options.id3v1),
      is_audiobook_(is_audiobook && format == TagFormat::mp4),
      can_edit_(file.is_private()) {}

void TagWriter::drop_foreign_items() {
  const TagFormat native_format = has_id3v2(format_) ? TagFormat::id3 : format_;
  const auto is_foreign = [&](const NativeItem& item) {
    const bool needs_version_4 = item.name == "RVA2" || item.name == "EQU2";
    return item.format != native_format || (needs_version_4 && id3_version_ == Id3Version::v2_3);
  };
  for (const NativeItem& item : tags_.native_items) {
    if (is_foreign(item) && item.fields.empty()) tags_.left_out.push_back(item.name);
  }
  std::erase_if(tags_.native_items, is_foreign);
}

Status TagWriter::begin(Tags tags, std::optional<double> expected_seconds) {
  tags_ = std::move(tags);
  adapt_fields(tags_, format_);
  drop_foreign_items();
  if (is_audiobook_) tags_.fields.try_emplace(kMediaTypeField, std::vector<std::string>{"2"});
  // Where pictures have no type, as in MP4, players show the first.
  std::stable_partition(tags_.pictures.begin(), tags_.pictures.end(),
                        [](const Picture& picture) { return picture.type == Picture::kFrontCover; });
  if (format_ != TagFormat::id3 || tags_.empty()) return {};

  // A stated length may fall short, so it only ends the last chapter of a tag that cannot be written again.
  tags_.chapters =
      chapters_within(std::move(tags_.chapters), 0, file_.can_overwrite() ? std::nullopt : expected_seconds);
  const auto module = tag_module();
  SONE_TRY(module);
  id3v2_ = (*module)->render_id3v2(tags_, id3_version_);
  SONE_TRY(file_.write(id3v2_));
  file_.begin_stream();
  return {};
}

Status TagWriter::finish(std::vector<Chapter> chapters, double seconds) {
  if (!takes_tags()) return {};
  const size_t given = chapters.size();
  tags_.chapters = chapters_within(std::move(chapters), 0, seconds);
  if (tags_.chapters.size() < given) tags_.left_out.emplace_back("chapters that start after the end of the audio");
  if (format_ == TagFormat::id3) return finish_id3();
  if (format_ == TagFormat::mp4) return finish_movie();
  if (format_ == TagFormat::flac) write_chapter_comments(tags_.chapters, tags_.fields);
  constexpr uint64_t kMaxTaggedRiffBytes = UINT32_MAX - (128 << 20);  // leaves room for the tags
  if (format_ == TagFormat::flac || file_.size() <= kMaxTaggedRiffBytes || tags_.empty()) return write_embedded();
  tags_.left_out = {"all tags, since the output is too long to have any; FLAC can hold them"};
  return {};
}

Status TagWriter::finish_id3() {
  constexpr size_t kHeaderBytes = 10;
  const bool corrects_chapters = has_chapters() && file_.can_overwrite();
  if (!corrects_chapters && !has_id3v1_) return {};
  const auto module = tag_module();
  SONE_TRY(module);
  if (has_id3v1_) SONE_TRY(file_.write((*module)->render_id3v1(tags_)));
  if (!corrects_chapters) return {};
  // The tag keeps its header, and so its size. The padding at its end makes up for any difference.
  std::string corrected = (*module)->render_id3v2(tags_, id3_version_);
  if (corrected.find_first_not_of('\0', id3v2_.size()) != std::string::npos) return {};
  corrected.resize(id3v2_.size());
  return file_.overwrite_before_stream(std::string_view(corrected).substr(kHeaderBytes));
}

Status TagWriter::finish_movie() {
  const Mp4Additions additions{std::exchange(tags_.chapters, {}), take_extra_items(tags_), is_audiobook_};
  SONE_TRY(write_embedded());
  const auto chapters = finish_mp4(file_, additions);
  SONE_TRY(chapters);
  if (*chapters < additions.chapters.size())
    tags_.left_out.push_back(text("chapters after the first {}, for which fragments have no room", *chapters));
  return {};
}

Status TagWriter::write_embedded() {
  if (tags_.empty()) return {};
  const auto module = tag_module();
  SONE_TRY(module);
  SONE_TRY(file_.flush());
  errno = (*module)->write(file_.descriptor(), format_, tags_, id3_version_);
  return errno == 0 ? Status() : system_error("cannot write the tags");
}

std::string TagWriter::describe_left_out() const {
  std::string list;
  for (const std::string& name : std::set(tags_.left_out.begin(), tags_.left_out.end()))
    list += text("{}{}", list.empty() ? "not carried over: " : ", ", explained(name));
  return list;
}

}  // namespace sone::app
