// MP4 has chapters in two forms: QuickTime's track of titles, which Apple's players read, and Nero's chpl box.
#pragma once

#include <vector>

#include "apps/system/input_file.h"
#include "apps/tags/metadata.h"
#include "codec/container/bytes.h"

namespace sone::app {

inline constexpr uint32_t kChapterTrackId = 2;
inline constexpr size_t kMaxNeroChapters = 255;

/// From the track if there is one, and else from chpl. What is damaged counts as none.
std::vector<Chapter> read_mp4_chapters(InputFile& file, container::Bytes moov);

/// Writes the first kMaxNeroChapters.
void write_nero_chapters(container::ByteWriter& writer, const std::vector<Chapter>& chapters);
/// The mdat box with the samples of the track below.
void write_chapter_titles(container::ByteWriter& writer, const std::vector<Chapter>& chapters);
/// The trak box, for chapters that all have an end and whose mdat box is at `titles_offset`.
void write_chapter_track(container::ByteWriter& writer, const std::vector<Chapter>& chapters, uint32_t movie_timescale,
                         uint64_t titles_offset);

}  // namespace sone::app
