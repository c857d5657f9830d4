// Chapters, audiobooks, --join and cue sheets.
#include <nlohmann/json.hpp>

#include "apps/system/text.h"
#include "tests/cli/workspace.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

using app::text;
using Catch::Contains;
using nlohmann::json;

constexpr char kChapters[] = "0.000 Anfang|0.400 Teil <Öl>|1.250 🎵";

struct Book : Workspace {
  Book() {
    write_music("in.wav", 66150);
    std::string metadata = ";FFMETADATA1\nmedia_type=2\nsynopsis=At length\n";
    for (const auto& [start, end, title] : {std::tuple(0, 400, "Anfang"), {400, 1250, "Teil <Öl>"}, {1250, 1500, "🎵"}})
      metadata += text("[CHAPTER]\nTIMEBASE=1/1000\nSTART={}\nEND={}\ntitle={}\n", start, end, title);
    write("book.txt", metadata);
  }

  void make(const std::string& output) const { ffmpeg("-i in.wav -i book.txt -map_metadata 1 " + output); }

  /// As sone finds them, in the form of chapters().
  std::string own_chapters(const std::string& name) const {
    std::string list;
    for (const json facts = info(name); const json& chapter : facts["chapters"]) {
      list += text("{}{:.3f} {}", list.empty() ? "" : "|", chapter["start_seconds"].get<double>(),
                   chapter["title"].get<std::string>());
    }
    return list;
  }

  /// Hides a box from any reader.
  void rename_box(const std::string& name, const std::string& type, const std::string& copy) const {
    std::string bytes = read(name);
    write(copy, bytes.replace(bytes.find(type), 4, "skip"));
  }
};

TEST_CASE_METHOD(Book, "Chapters and a book's kind carry through every format that has them", "[tags]") {
  make("-c:a flac first.mka");
  std::string input = "first.mka";
  for (const std::string name : {"a.m4a", "b.mp3", "c.flac", "d.aac", "e.wav", "f.m4a"}) {
    CAPTURE(name);
    const bool is_pcm = name.ends_with("flac") || name.ends_with("wav");
    CHECK_THAT(ok(text("sone {} {} -o {} --strict", is_pcm ? "decode" : "encode", input, name)).err,
               !Contains("warning"));
    CHECK(chapters(name) == kChapters);
    CHECK(own_chapters(name) == kChapters);
    input = name;
  }
  CHECK(ok("ffprobe -v error -show_entries format_tags=media_type,synopsis -of csv=p=0 f.m4a").out == "2,At length\n");
  CHECK_THAT(ok("sone info a.m4a").out, Contains("chapter      0:00.40 Teil <Öl>"));
  CHECK(info("a.m4a")["chapters"][2]["end_seconds"] == 1.5);
  ok("sone encode a.m4a -o bare.mp3 --no-tags && sone encode b.mp3 -o old.mp3 --id3 2.3");
  CHECK((chapters("bare.mp3").empty() && chapters("old.mp3") == kChapters));
  CHECK_THAT(ok("sone encode a.m4a -o g.latm").err, Contains("not carried over: tags and chapters"));
}

TEST_CASE_METHOD(Book, "MP4 is read with either form of chapters, and written with both", "[tags]") {
  make("theirs.m4b");
  ok("sone encode theirs.m4b -o ours.m4b && sone encode theirs.m4b -o fragments.m4a --fragment 200");
  for (const std::string type : {"chpl", "tref"}) {
    CAPTURE(type);
    rename_box("theirs.m4b", type, "one.m4b");
    CHECK(own_chapters("one.m4b") == kChapters);
    rename_box("ours.m4b", type, "one.m4b");
    CHECK(chapters("one.m4b") == kChapters);
  }
  CHECK(chapters("fragments.m4a") == kChapters);
  for (const std::string name : {"ours.m4b", "fragments.m4a"}) {
    CHECK(audio(name).warnings.empty());
    ffmpeg("-xerror -i " + name + " -f null -");
  }
}

TEST_CASE_METHOD(Book, "Chapters follow --start and --duration", "[tags]") {
  make("book.mp3");
  for (const std::string name : {"a.m4a", "a.mp3"}) {
    ok("sone encode book.mp3 -f --start 0.5 -o " + name);
    CHECK(chapters(name) == "0.000 Teil <Öl>|0.750 🎵");
    ok("sone encode book.mp3 -f --start 0.1 --duration 1 -o " + name);
    CHECK(chapters(name) == "0.000 Anfang|0.300 Teil <Öl>");
    CHECK(info(name)["chapters"][1]["end_seconds"] == 1.0);
  }
}

TEST_CASE_METHOD(Book, "A first chapter may start late", "[tags]") {
  ffmpeg("-i in.wav -metadata CHAPTER01=00:00:00.500 -metadata CHAPTER01NAME=Late in.flac");
  ok("sone encode in.flac");
  rename_box("in.m4a", "chpl", "track.m4a");
  CHECK((chapters("track.m4a") == "0.500 Late" && own_chapters("track.m4a") == "0.500 Late"));
  CHECK(!info("in.m4a")["tags"].contains("CHAPTER01"));
}

TEST_CASE_METHOD(Book, "MP4 has its index first, and an .m4b is an audiobook") {
  ok("sone encode in.wav -o a.m4a && sone encode in.wav -o a.m4b");
  for (const std::string name : {"a.m4a", "a.m4b"}) {
    CHECK(read(name).find("moov") < read(name).find("mdat"));
    CHECK(ok("cat " + name + " | ffmpeg -v error -i - -f s16le -").out.size() >= 4 * 66150);
  }
  const std::string probe = "ffprobe -v error -show_entries format_tags=major_brand,media_type -of csv=p=0 ";
  CHECK((ok(probe + "a.m4a").out == "M4A \n" && ok(probe + "a.m4b").out == "M4B ,2\n"));
}

TEST_CASE_METHOD(Book, "--join makes one gapless file, with a chapter for each part", "[tags]") {
  ok("mkdir parts");
  const std::string common = " -metadata album=Buch -metadata artist=";
  ffmpeg("-i in.wav -af atrim=end_sample=22050" + common + "A -metadata title=Eins 'parts/part 2.flac'");
  ffmpeg("-i in.wav -af atrim=start_sample=22050:end_sample=44541" + common + "B 'parts/part 10.wv'");
  ffmpeg("-i in.wav -af atrim=start_sample=44541 'parts/part 11.wav'");
  for (const std::string name : {"parts/all.m4b", "all.mp3"}) {
    CHECK_THAT(ok("sone encode parts --join -o " + name).err, Contains("not carried over: ARTIST (the parts differ)"));
    ok("sone encode in.wav -f -o whole" + app::extension_of(name));
    CHECK(audio(name).pcm == audio("whole" + app::extension_of(name)).pcm);
    CHECK(chapters(name) == "0.000 Eins|0.500 part 10|1.010 part 11");
    CHECK((info(name)["tags"]["TITLE"][0] == "Buch" && !info(name)["tags"].contains("ARTIST")));
    ok("sone encode parts --join -f --start 0.75 -o " + name);
    CHECK(chapters(name) == "0.000 part 10|0.260 part 11");
    ok("rm " + name);
  }
  refuses("sone encode parts --join", 2, "name it with -o");
  refuses("sone encode in.wav absent.wav --join -o x.m4a", 1, "absent.wav: cannot open it");
  refuses("sone encode whole.mp3 in.wav --join -f -o whole.mp3", 1, "is also an input");
}

TEST_CASE_METHOD(Book, "--join takes parts of any format, with their own chapters, and of unstated length", "[tags]") {
  write_music("low.wav", 11025, {22050, 1, 0});
  make("book.m4a");
  ok("sone encode low.wav -o unstated.aac --rate 44100");
  const double unstated_seconds = info("unstated.aac")["duration_seconds"];
  const CommandResult result = ok("sone encode low.wav unstated.aac book.m4a --join -o - --codec mp3 | cat >all.mp3");
  CHECK_THAT(result.err, Contains("all are converted to 44100 Hz stereo"));
  const double start = 0.5 + unstated_seconds;
  CHECK(chapters("all.mp3") ==
        text("0.000 low|0.500 unstated|{:.3f} Anfang|{:.3f} Teil <Öl>|{:.3f} 🎵", start, start + 0.4, start + 1.25));
}

TEST_CASE_METHOD(Book, "A book may have more chapters than one table holds", "[tags]") {
  for (int part = 0; part < 300; ++part) write_music(text("parts/{}.wav", part), 441);
  for (const std::string name : {"all.m4b", "all.mp3"}) {
    ok("sone encode parts --join --effort fast -o " + name);
    CHECK_THAT(chapters(name), Catch::StartsWith("0.000 0|0.010 1|") && Catch::EndsWith("|2.980 298|2.990 299"));
    CHECK(own_chapters(name) == chapters(name));
  }
}

constexpr size_t kCdFrameValues = 2 * 588;

std::vector<float> cd_frames(const std::vector<float>& pcm, size_t first, size_t end) {
  return {pcm.begin() + static_cast<ptrdiff_t>(first * kCdFrameValues),
          pcm.begin() + static_cast<ptrdiff_t>(std::min(end * kCdFrameValues, pcm.size()))};
}

TEST_CASE_METHOD(Book, "A cue sheet splits an image to the sample, with tags, into safe names", "[tags]") {
  ok("mkdir rip && sone encode in.wav -o image.mp3 -b 320");
  write("sheet",
        "REM GENRE \"Big Band\"\r\nREM just a remark\r\nPERFORMER \"Zoë\"\r\nTITLE \"The \"Best\"\"\r\nFILE "
        "\"C:\\Rips\\IMAGE.wav\" WAVE\r\n"
        " TRACK 01 AUDIO\r\n  TITLE \"../A/B?\"\r\n  INDEX 00 00:00:00\r\n  INDEX 01 00:00:10\r\n"
        " TRACK 02 AUDIO\r\n  TITLE \"Café No. 2\"\r\n  PERFORMER Guest\r\n  ISRC DEA123456789\r\n  INDEX 00 "
        "00:00:40\r\n  INDEX 01 00:01:02\r\n");
  const std::vector<float> image = audio("image.mp3").pcm;
  ok("mv image.mp3 rip/Image.mp3");
  for (const std::string encoding : {"UTF-8", "CP1252", "UTF-16"}) {
    CAPTURE(encoding);
    ok("rm -rf out; iconv -f UTF-8 -t " + encoding +
       " sheet >rip/album.cue && sone decode rip/album.cue -o out --format f32");
    REQUIRE(files("out") == "00 Pregap.wav 01 .._A_B_.wav 02 Café No. 2.wav");
    CHECK(audio("out/00 Pregap.wav").pcm == cd_frames(image, 0, 10));
    CHECK(audio("out/01 .._A_B_.wav").pcm == cd_frames(image, 10, 77));
    CHECK(audio("out/02 Café No. 2.wav").pcm == cd_frames(image, 77, 999));
    CHECK(info("out/02*")["tags"] == json{{"TITLE", {"Café No. 2"}},
                                          {"ARTIST", {"Guest"}},
                                          {"ALBUM", {"The \"Best\""}},
                                          {"ALBUMARTIST", {"Zoë"}},
                                          {"GENRE", {"Big Band"}},
                                          {"ISRC", {"DEA123456789"}},
                                          {"TRACKNUMBER", {"2/2"}}});
  }
  ok("sone encode rip/album.cue --join -o album.m4a");
  CHECK(chapters("album.m4a") == "0.000 Pregap|0.133 ../A/B?|1.027 Café No. 2");
  CHECK_THAT(ok("sone encode rip -o whole").err, Contains("name it to split its album") && Contains("1 file encoded"));
}

TEST_CASE_METHOD(Book, "A track of a cue sheet may span files, which may be bare samples or of any codec") {
  const std::vector<float> pcm = audio("in.wav").pcm;
  write("one.bin", pack(pcm, app::SampleFormat::s16));
  ffmpeg("-i in.wav two.wv");
  write("a.cue",
        "FILE one.bin BINARY\nTRACK 1 AUDIO\nINDEX 1 0:0:0\nFILE two.wav WAVE\nTRACK 2 AUDIO\nINDEX 0 0:0:0\nINDEX 1 "
        "0:0:70\n"
        "TRACK 3 MODE1/2352\nINDEX 1 0:1:20\n");
  CHECK_THAT(ok("sone encode a.cue --no-tags -b 320").err, Contains("track 3 is data"));
  CHECK(audio("01.m4a").pcm.size() == pcm.size() + 70 * kCdFrameValues);
  CHECK(audio("02.m4a").pcm.size() == 25 * kCdFrameValues);
  CHECK(snr_db(cd_frames(pcm, 70, 95), audio("02.m4a").pcm) > 20);
}

TEST_CASE_METHOD(Book, "A bad cue sheet is refused with its line") {
  const std::string start = "FILE in.wav WAVE\nTRACK 1 AUDIO\n";
  for (const auto& [sheet, words] :
       {std::pair<std::string, std::string>("words\n", "no TRACK"),
        {start, "track 1 has no INDEX 01"},
        {start + "INDEX 01 00:00:75\n", "line 3: an INDEX is"},
        {start + "INDEX 01 00:01:00\nTRACK 2 AUDIO\nINDEX 01 00:00:50\n", "line 5: track 2 does not start after"},
        {start + "INDEX 01 00:00:00\nTRACK 1 AUDIO\n", "line 4: the numbers of tracks must rise"},
        {"FILE gone.wav WAVE\nTRACK 1 AUDIO\nINDEX 01 00:00:00\n", "gone.wav is not there"}}) {
    write("bad.cue", sheet);
    refuses("sone encode bad.cue", 1, words);
  }
  write("long.cue", start + "INDEX 01 00:00:00\nTRACK 2 AUDIO\nINDEX 01 09:00:00\n");
  CHECK_THAT(run("sone encode long.cue --no-tags").err, Contains("ends before 9:00.00") && Contains("1 failed"));
}

}  // namespace
}  // namespace sone::test
