#include "apps/tags/chapters.h"

#include <algorithm>
#include <cmath>

#include "apps/system/encodings.h"
#include "apps/system/text.h"
#include "apps/tags/fields.h"

namespace sone::app {
namespace {

constexpr std::string_view kChapterPrefix = "CHAPTER";
constexpr std::string_view kTitleSuffix = "NAME";
/// Every format can state this, in milliseconds of 32 bits: 46 days.
constexpr double kLatestChapterSeconds = 4e6;
/// Times are stored in milliseconds, so less than this of a chapter is only rounding.
constexpr double kShortestChapterSeconds = 1e-3;

bool is_chapter_time(std::string_view name) {
  return name.starts_with(kChapterPrefix) && name.size() > kChapterPrefix.size() &&
         name.find_first_not_of("0123456789", kChapterPrefix.size()) == std::string_view::npos;
}

}  // namespace

void tidy_chapters(Tags& tags) {
  std::vector<Chapter>& chapters = tags.chapters;
  std::erase_if(chapters, [](const Chapter& each) { return !(each.start_seconds <= kLatestChapterSeconds); });
  for (Chapter& chapter : chapters) {
    chapter.start_seconds = std::max(chapter.start_seconds, 0.0);
    if (!(chapter.end_seconds > chapter.start_seconds && chapter.end_seconds <= kLatestChapterSeconds))
      chapter.end_seconds.reset();
    if (!is_utf8(chapter.title)) chapter.title = from_windows_1252(chapter.title);
  }
  std::ranges::stable_sort(chapters, {}, &Chapter::start_seconds);
  if (chapters.size() <= kMaxChapters) return;
  chapters.resize(kMaxChapters);
  tags.left_out.push_back(text("chapters after the first {}", kMaxChapters));
}

std::vector<Chapter> chapters_within(std::vector<Chapter> chapters, double start_seconds,
                                     std::optional<double> length_seconds) {
  std::vector<Chapter> kept;
  for (size_t i = 0; i < chapters.size(); ++i) {
    Chapter& chapter = chapters[i];
    std::optional<double>& end = chapter.end_seconds;
    if (!end && i + 1 < chapters.size()) end = chapters[i + 1].start_seconds;
    if (end) *end -= start_seconds;
    if (start_seconds > 0 && end && *end < kShortestChapterSeconds) continue;
    chapter.start_seconds = std::max(chapter.start_seconds - start_seconds, 0.0);
    if (length_seconds && chapter.start_seconds > *length_seconds - kShortestChapterSeconds) break;
    if (length_seconds) end = std::min(end.value_or(*length_seconds), *length_seconds);
    kept.push_back(std::move(chapter));
  }
  return kept;
}

void fit_to_excerpt(Tags& tags, double start_seconds, std::optional<double> length_seconds) {
  if (start_seconds == 0 && !length_seconds) return;
  tags.chapters = chapters_within(std::move(tags.chapters), start_seconds, length_seconds);
  remove_fields(tags, [](const std::string& name) { return name == NativeItem::kChapters; });
  const auto is_outdated = [&](const NativeItem& item) {
    constexpr std::string_view kTimedFrames[] = {"SYLT", "ETCO", "SYTC", "GEOB"};  // DJs keep their cues in GEOB
    return item.name.starts_with("CHAP") || (start_seconds > 0 && std::ranges::count(kTimedFrames, item.name) > 0);
  };
  for (const NativeItem& item : tags.native_items) {
    if (is_outdated(item)) tags.left_out.push_back(item.name);
  }
  std::erase_if(tags.native_items, is_outdated);
}

std::vector<Chapter> read_chapter_comments(const Fields& fields) {
  std::vector<Chapter> chapters;
  for (const auto& [name, values] : fields) {
    const std::optional<double> start = is_chapter_time(name) ? parse_clock_time(values.front()) : std::nullopt;
    if (!start) continue;
    const auto title = fields.find(name + std::string(kTitleSuffix));
    chapters.push_back({*start, std::nullopt, title == fields.end() ? "" : title->second.front()});
  }
  return chapters;
}

bool is_chapter_comment(const std::string& name) {
  return is_chapter_time(name.substr(0, name.size() - (name.ends_with(kTitleSuffix) ? kTitleSuffix.size() : 0)));
}

void write_chapter_comments(const std::vector<Chapter>& chapters, Fields& fields) {
  for (size_t i = 0; i < chapters.size(); ++i) {
    const std::string name = text("{}{:03}", kChapterPrefix, i + 1);
    const int64_t ms = std::llround(1e3 * chapters[i].start_seconds);
    fields[name] = {text("{:02}:{:02}:{:02}.{:03}", ms / 3600000, ms / 60000 % 60, ms / 1000 % 60, ms % 1000)};
    if (!chapters[i].title.empty()) fields[name + std::string(kTitleSuffix)] = {chapters[i].title};
  }
}

}  // namespace sone::app
