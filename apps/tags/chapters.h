// Chapters in time, and in Vorbis comments.
#pragma once

#include <optional>
#include <vector>

#include "apps/tags/metadata.h"

namespace sone::app {

/// Puts the chapters in order, and drops those at impossible times. Any beyond kMaxChapters are named as left out.
void tidy_chapters(Tags& tags);

/// Makes the times count from `start_seconds`, and drops what lies before that, or after `length_seconds` more. Each
/// chapter gets an end, unless it is the last and the length is not known.
std::vector<Chapter> chapters_within(std::vector<Chapter> chapters, double start_seconds,
                                     std::optional<double> length_seconds);
/// Likewise for an excerpt's tags, which also lose the ID3 frames whose times would no longer hold.
void fit_to_excerpt(Tags& tags, double start_seconds, std::optional<double> length_seconds);

// Xiph's chapter extension: CHAPTER001=00:00:00.000 and CHAPTER001NAME=Title.
std::vector<Chapter> read_chapter_comments(const Fields& fields);
bool is_chapter_comment(const std::string& name);
void write_chapter_comments(const std::vector<Chapter>& chapters, Fields& fields);

}  // namespace sone::app
