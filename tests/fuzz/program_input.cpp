#include "tests/fuzz/program_input.h"

#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <string>

#include "apps/audio/audio_input.h"
#include "apps/audio/file_kind.h"
#include "apps/batch/cue_sheet.h"
#include "apps/batch/list_file.h"
#include "apps/system/encodings.h"
#include "apps/system/text.h"
#include "apps/tags/chapters.h"
#include "apps/tags/mp4_chapters.h"
#include "apps/tags/mp4_file.h"
#include "apps/tags/mp4_items.h"
#include "codec/container/mp4_box.h"
#include "codec/container/mp4_movie_writer.h"

namespace sone::fuzz {
namespace {

/// What a pipe holds without a reader.
constexpr size_t kMostBytes = 1 << 16;
constexpr size_t kSeedValues = 64;

std::string path_of(const app::Descriptor& file) { return "/proc/self/fd/" + std::to_string(file.number()); }

app::Descriptor file_with(Bytes bytes) {
  app::Descriptor file(memfd_create("input", 0));
  require(file && app::write_fully(file, bytes), "the input is written");
  return file;
}

/// What any reader has found must come out as chapters that every writer can take.
void check_chapters(app::Tags tags) {
  app::tidy_chapters(tags);
  const std::vector<app::Chapter> chapters = app::chapters_within(tags.chapters, 0.5, 1e5);
  for (const app::Chapter& chapter : chapters) {
    require(chapter.start_seconds >= 0 && chapter.end_seconds >= chapter.start_seconds,
            "a chapter's times are in order");
    require(app::is_utf8(chapter.title), "a chapter's title is UTF-8");
  }
  container::ByteWriter boxes;
  if (!chapters.empty()) app::write_chapter_track(boxes, chapters, 48000, 0);
  app::write_nero_chapters(boxes, chapters);
  app::write_chapter_comments(chapters, tags.fields);
}

/// Other kinds of file go to libsndfile, or to the library, which has targets of its own.
void read_if_wav(const std::string& path) {
  Result<app::InputFile> file = app::InputFile::open(path);
  require(static_cast<bool>(file), "the input can be opened");
  const Result<app::FileStart> start = app::inspect(*file);
  if (!start) return require(!start.error().message.empty(), "an error names its cause");
  if (!start->wav.pcm) return;
  Result<app::AudioInput> audio = app::AudioInput::open(std::move(*file));
  if (!audio) return;
  for (auto pcm = audio->read(); pcm && !pcm->empty(); pcm = audio->read()) {
    require(pcm->size() % audio->format().channels == 0, "samples are whole");
  }
}

}  // namespace

void run_program_input(Bytes input) {
  input = container::at_most(input, kMostBytes);
  const app::Descriptor file = file_with(input);
  std::array<int, 2> ends{};
  require(pipe(ends.data()) == 0, "there are descriptors to spare");
  const app::Descriptor pipe_exit(ends[0]);
  require(app::write_fully(app::Descriptor(ends[1]), input), "the input is written");

  read_if_wav(path_of(file));
  read_if_wav(path_of(pipe_exit));
  if (Result<app::InputFile> opened = app::InputFile::open(path_of(file))) {
    require(app::trailing_tags_offset(*opened) <= input.size(), "tags lie within their file");
    app::has_several_ogg_streams(*opened);
  }
}

Input seed_program_input(Bytes stream) {
  const auto sample_format = stream.size() % 2 == 0 ? app::SampleFormat::s24 : app::SampleFormat::f32;
  const PcmFormat format = {44100, 1 + static_cast<int>(stream.size() % 4), 0};
  const Bytes samples = container::at_most(stream, kSeedValues * 3 * format.channels);
  const std::string header = app::make_wav_header(format, sample_format, samples.size());
  Input input(header.begin(), header.end());
  input.insert(input.end(), samples.begin(), samples.end());
  return input;
}

void run_text_input(Bytes input) {
  if (const auto entries = app::read_list(path_of(file_with(input)))) {
    for (const app::ListEntry& entry : *entries)
      require(app::is_utf8(app::printable(entry.path)), "any name can be shown");
  }
  const std::string content = app::from_windows_1252(container::as_text(input));
  require(app::is_utf8(content), "any bytes are Windows-1252");
  if (const auto sheet = app::parse_cue_sheet(content)) {
    require(std::ranges::is_sorted(sheet->tracks, {}, &app::CueTrack::start), "tracks are in order");
    require(sheet->tracks.back().start.file < sheet->files.size(), "a track has a file");
  }
  app::Tags tags;
  for (const std::string_view line : app::lines_of(content)) {
    const std::vector<std::string_view> sides = app::split(line, '=');
    tags.fields[std::string(sides.front())] = {std::string(sides.back())};
  }
  tags.chapters = app::read_chapter_comments(tags.fields);
  check_chapters(std::move(tags));
}

Input seed_text_input(Bytes stream) {
  constexpr std::string_view kTexts[] = {
      "REM DATE 1999\nTITLE \"A\"\nFILE \"a b.wav\" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:10\nTRACK 02 AUDIO\nINDEX 00 "
      "01:00:00\nFILE b BINARY\nINDEX 01 00:00:00\n",
      "[playlist]\r\nFile2=file:///a%20b.wav\r\nFile1=\"\xE9\\c.wav\"\r\n",
      "CHAPTER001=00:00:00.000\nCHAPTER001NAME=One\nCHAPTER002=01:02:03.5\n"};
  const Bytes words = container::as_bytes(kTexts[stream.size() % std::size(kTexts)]);
  return {words.begin(), words.end()};
}

void run_mp4_metadata(Bytes input) {
  Result<app::InputFile> file = app::InputFile::open(path_of(file_with(input)));
  require(static_cast<bool>(file), "the input can be opened");
  const Result<app::MovieBox> moov = app::read_movie_box(*file);
  if (!moov) return;
  app::Tags tags;
  app::read_extra_items(moov->boxes(), tags);
  app::take_extra_items(tags);
  tags.chapters = app::read_mp4_chapters(*file, moov->boxes());
  check_chapters(std::move(tags));
}

/// A movie with only what the readers of chapters and items look at.
Input seed_mp4_metadata(Bytes stream) {
  using container::mp4::OpenBox;
  const std::vector<app::Chapter> chapters = {{0.5 * static_cast<double>(stream.size() % 2), 1, "One"}, {1, 2, "Two"}};
  container::ByteWriter writer;
  app::write_chapter_titles(writer, chapters);
  {
    const OpenBox moov(writer, "moov");
    {
      const OpenBox mvhd(writer, "mvhd", 0);
      container::mp4::write_words(writer, {0, 0, 48000});
    }
    {
      const OpenBox trak(writer, "trak");
      {
        const OpenBox tref(writer, "tref");
        const OpenBox chap(writer, "chap");
        writer.number(app::kChapterTrackId, 4);
      }
      const OpenBox mdia(writer, "mdia");
      container::mp4::write_hdlr(writer, "soun");
    }
    app::write_chapter_track(writer, chapters, 48000, 0);
    const OpenBox udta(writer, "udta");
    app::write_nero_chapters(writer, chapters);
    app::Tags tags;
    tags.fields = {{"ITUNESMEDIATYPE", {"2"}}, {"LONGDESCRIPTION", {"words"}}};
    const OpenBox meta(writer, "meta", 0);
    const OpenBox ilst(writer, "ilst");
    writer.text(app::take_extra_items(tags));
  }
  return {writer.bytes().begin(), writer.bytes().end()};
}

}  // namespace sone::fuzz
