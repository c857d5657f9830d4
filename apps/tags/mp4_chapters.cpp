#include "apps/tags/mp4_chapters.h"

#include <cmath>

#include "apps/system/encodings.h"
#include "apps/system/text.h"
#include "codec/container/mp4_box.h"
#include "codec/container/mp4_movie_writer.h"
#include "codec/container/mp4_track.h"

namespace sone::app {
namespace {

namespace mp4 = container::mp4;
using container::big_endian;
using container::Bytes;
using container::ByteWriter;

constexpr double kNeroTicksPerSecond = 1e7;
constexpr uint32_t kTitleTicksPerSecond = 1000;
/// Of a title in the track. It keeps the memory for kMaxChapters of them within bounds.
constexpr size_t kMaxTitleBytes = 1024;

std::vector<Chapter> read_nero_chapters(Bytes chpl) {
  mp4::FieldReader reader(chpl);
  reader.skip(big_endian(chpl, 0, 1) == 0 ? mp4::kVersionBytes : mp4::kVersionBytes + 4);
  std::vector<Chapter> chapters;
  for (uint64_t count = reader.number(1); count > 0 && !reader.rest().empty(); --count) {
    const double start_seconds = static_cast<double>(reader.number(8)) / kNeroTicksPerSecond;
    const uint64_t length = reader.number(1);
    chapters.push_back({start_seconds, {}, std::string(container::as_text(container::at_most(reader.rest(), length)))});
    reader.skip(length);
  }
  return chapters;
}

/// The boxes of the first track of text that an audio track names as its chapters. Others that it names hold pictures.
Bytes find_chapter_track(Bytes moov) {
  for (const mp4::AudioTrak& audio : mp4::audio_traks(moov)) {
    const Bytes ids = container::at_most(mp4::find_box(audio.boxes, "tref/chap"), 64);
    for (Bytes boxes = moov; const std::optional<mp4::Box> box = mp4::take_box(boxes);) {
      if (box->type != "trak" || !container::has_text(mp4::find_box(box->body, "mdia/hdlr"), 8, "text")) continue;
      for (size_t at = 0; at < ids.size(); at += 4) {
        if (big_endian(ids, at, 4) == mp4::field_after_dates(mp4::find_box(box->body, "tkhd"))) return box->body;
      }
    }
    if (!ids.empty()) break;
  }
  return {};
}

/// The length of an empty edit before the track's first sample, in the movie's timescale.
double pause_before(Bytes trak) {
  const Bytes elst = mp4::find_box(trak, "edts/elst");
  const size_t width = big_endian(elst, 0, 1) == 1 ? 8 : 4;
  const size_t first_edit = mp4::kVersionBytes + 4;
  const bool is_empty = big_endian(elst, first_edit + width, 1) == 0xFF;
  return is_empty ? static_cast<double>(big_endian(elst, first_edit, width)) : 0;
}

/// A sample is a length of 16 bits, and then that many bytes of UTF-8, or of UTF-16 with a byte order mark.
std::string read_title(InputFile& file, const mp4::Sample& sample) {
  const auto bytes = file.peek(sample.offset, std::min<size_t>(sample.size, 2 + kMaxTitleBytes));
  if (!bytes || bytes->size() < 2) return {};
  const std::string title = bytes->substr(2, big_endian(container::as_bytes(*bytes), 0, 2));
  const auto converted = from_wide_text(title);
  return converted ? *converted : "";
}

std::vector<Chapter> read_chapter_track(InputFile& file, Bytes moov) {
  const Bytes trak = find_chapter_track(moov);
  const double timescale = mp4::field_after_dates(mp4::find_box(trak, "mdia/mdhd"));
  const double movie_timescale = mp4::field_after_dates(mp4::find_box(moov, "mvhd"));
  if (timescale == 0 || movie_timescale == 0) return {};
  const Bytes stbl = mp4::find_box(trak, "mdia/minf/stbl");
  const mp4::SampleTable table(stbl);
  mp4::SampleTable::Cursor cursor;
  mp4::FieldReader durations(container::after(mp4::find_box(stbl, "stts"), mp4::kVersionBytes + 4));
  std::vector<Chapter> chapters;
  double seconds = pause_before(trak) / movie_timescale;
  while (!durations.rest().empty()) {
    const uint32_t count = durations.word();
    const double duration = durations.word() / timescale;
    for (uint32_t i = 0; i < count; ++i, seconds += duration) {
      const std::optional<mp4::Sample> sample = table.next(cursor);
      if (!sample || chapters.size() > kMaxChapters) return chapters;
      chapters.push_back({seconds, seconds + duration, read_title(file, *sample)});
    }
  }
  return chapters;
}

void write_title(ByteWriter& writer, const Chapter& chapter) {
  constexpr uint32_t kUtf8 = 0x100;
  const std::string_view title = first_bytes(chapter.title, kMaxTitleBytes);
  writer.number(title.size(), 2);
  writer.text(title);
  const mp4::OpenBox encoding(writer, "encd");
  writer.number(kUtf8, 4);
}

/// QuickTime File Format, "Base Media Information Atoms".
void write_text_media_header(ByteWriter& writer) {
  const mp4::OpenBox gmhd(writer, "gmhd");
  {
    const mp4::OpenBox gmin(writer, "gmin", 0);
    mp4::write_words(writer, {0x00408000, 0x80008000, 0});  // dithered copy, grey, and no balance
  }
  const mp4::OpenBox text_header(writer, "text");
  mp4::write_identity_matrix(writer);
}

/// QuickTime File Format, "Text Sample Description". Nothing is drawn, so the layout's fields are 0.
void write_text_description(ByteWriter& writer) {
  constexpr size_t kLayoutBytes = 44;
  const mp4::OpenBox stsd(writer, "stsd", 0);
  mp4::write_words(writer, {1});
  const mp4::OpenBox entry(writer, "text");
  mp4::write_words(writer, {0, 1});  // data_reference_index
  writer.zeros(kLayoutBytes);
}

/// Samples follow each other without gaps, so each title lasts until the next. They are all in one chunk.
void write_title_table(ByteWriter& writer, const std::vector<Chapter>& chapters, uint64_t first_offset) {
  const auto ticks = [](double seconds) { return static_cast<uint64_t>(std::llround(seconds * kTitleTicksPerSecond)); };
  const mp4::OpenBox stbl(writer, "stbl");
  write_text_description(writer);
  {
    const mp4::OpenBox stts(writer, "stts", 0);
    mp4::write_words(writer, {chapters.size()});
    for (size_t i = 0; i < chapters.size(); ++i) {
      const double end = i + 1 < chapters.size() ? chapters[i + 1].start_seconds : *chapters[i].end_seconds;
      mp4::write_words(writer, {1, ticks(end) - ticks(chapters[i].start_seconds)});
    }
  }
  {
    const mp4::OpenBox stsc(writer, "stsc", 0);
    mp4::write_words(writer, {1, 1, chapters.size(), 1});
  }
  {
    const mp4::OpenBox stsz(writer, "stsz", 0);
    mp4::write_words(writer, {0, chapters.size()});
    for (const Chapter& chapter : chapters) {
      ByteWriter sample;
      write_title(sample, chapter);
      mp4::write_words(writer, {sample.size()});
    }
  }
  const bool is_wide = first_offset > INT32_MAX;
  const mp4::OpenBox offsets(writer, is_wide ? "co64" : "stco", 0);
  mp4::write_words(writer, {1});
  writer.number(first_offset, is_wide ? 8 : 4);
}

}  // namespace

std::vector<Chapter> read_mp4_chapters(InputFile& file, Bytes moov) {
  std::vector<Chapter> chapters = read_chapter_track(file, moov);
  return chapters.empty() ? read_nero_chapters(mp4::find_box(moov, "udta/chpl")) : chapters;
}

void write_nero_chapters(ByteWriter& writer, const std::vector<Chapter>& chapters) {
  const size_t count = std::min(chapters.size(), kMaxNeroChapters);
  const mp4::OpenBox chpl(writer, "chpl", 1);
  writer.zeros(4);
  writer.number(count, 1);
  for (const Chapter& chapter : std::span(chapters).first(count)) {
    const std::string_view title = first_bytes(chapter.title, 0xFF);
    writer.number(std::llround(chapter.start_seconds * kNeroTicksPerSecond), 8);
    writer.number(title.size(), 1);
    writer.text(title);
  }
}

void write_chapter_titles(ByteWriter& writer, const std::vector<Chapter>& chapters) {
  const mp4::OpenBox mdat(writer, "mdat");
  for (const Chapter& chapter : chapters) write_title(writer, chapter);
}

void write_chapter_track(ByteWriter& writer, const std::vector<Chapter>& chapters, uint32_t movie_timescale,
                         uint64_t titles_offset) {
  const double start = chapters.front().start_seconds;
  const double end = *chapters.back().end_seconds;
  const int64_t duration = std::llround(end * movie_timescale);
  const mp4::TrackHeaders track{
      .id = kChapterTrackId,
      .is_audio = false,
      .duration = duration,
      .media_timescale = kTitleTicksPerSecond,
      .media_duration = std::llround(end * kTitleTicksPerSecond) - std::llround(start * kTitleTicksPerSecond),
      .time_version = duration > INT32_MAX ? 1 : 0};
  const mp4::OpenBox trak(writer, "trak");
  track.write_tkhd(writer);
  if (start > 0) track.write_edts(writer, 0, std::llround(start * movie_timescale));
  const mp4::OpenBox mdia(writer, "mdia");
  track.write_mdhd_and_hdlr(writer);
  const mp4::OpenBox minf(writer, "minf");
  write_text_media_header(writer);
  mp4::TrackHeaders::write_dinf(writer);
  write_title_table(writer, chapters, titles_offset + mp4::kShortHeaderBytes);
}

}  // namespace sone::app
