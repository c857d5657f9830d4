#include "apps/batch/output_tags.h"

#include "apps/batch/levelling.h"
#include "apps/system/text.h"
#include "apps/tags/chapters.h"
#include "apps/tags/fields.h"
#include "codec/format.h"

namespace sone::app {
namespace {

Tags carried_tags(const ConversionOptions& options, const Job& job, AudioInput& input,
                  std::vector<std::string>& warnings) {
  if (!options.tags.copy && !options.batch.join) return {};
  Result<Tags> tags = input.read_tags();
  if (!tags) {
    warnings.push_back("tags are not carried over: " + tags.error().message);
    return {};
  }
  if (!options.tags.copy) {
    Tags only_chapters;
    only_chapters.chapters = std::move(tags->chapters);
    return only_chapters;
  }
  use_usual_names(*tags);
  for (const auto& [name, values] : job.fields) set_field(*tags, name, values);
  remove_fields(*tags, [](const std::string& name) { return describes_encoding(name) || is_chapter_comment(name); });
  if (options.batch.join && tags->fields.contains("ALBUM")) tags->fields.try_emplace("TITLE", tags->fields["ALBUM"]);
  return std::move(*tags);
}

void use_folder_cover(const Job& job, Tags& tags, std::vector<std::string>& warnings) {
  auto cover = read_folder_cover(job.parts.empty() ? job.input : job.parts.front().path);
  if (!cover) warnings.push_back("the folder's picture is not used: " + cover.error().message);
  if (!cover || !*cover) return;
  std::erase_if(tags.pictures, [](const Picture& picture) { return picture.type == Picture::kFrontCover; });
  tags.pictures.push_back(std::move(**cover));
}

}  // namespace

Tags choose_output_tags(const Conversion& conversion, const Job& job, const std::optional<Level>& level,
                        AudioInput& input, std::vector<std::string>& warnings) {
  const ConversionOptions& options = conversion.options;
  Tags tags = carried_tags(options, job, input, warnings);
  if (level) write_level(*level, options.level, tags);
  for (const auto& [name, values] : conversion.requested_tags.fields) set_field(tags, name, values);
  if (!conversion.requested_tags.pictures.empty()) tags.pictures = conversion.requested_tags.pictures;
  if (options.tags.cover_path == TagOptions::kFolderCover) use_folder_cover(job, tags, warnings);

  const PcmFormat& pcm = input.format();
  const bool has_unusual_layout = pcm.channel_mask != 0 && pcm.channel_mask != default_channel_mask(pcm.channels);
  if (conversion.direction.tag_format == TagFormat::flac && has_unusual_layout)
    tags.fields[kChannelMaskField] = {text("0x{:04X}", pcm.channel_mask)};
  return tags;
}

}  // namespace sone::app
