// A music collection: folders, lists, tags and cover art.
#include <nlohmann/json.hpp>

#include "tests/cli/workspace.h"

namespace sone::test {
namespace {

using Catch::Contains;
using nlohmann::json;

const std::string kPicture = "\x89PNG\r\n\x1A\n" + std::string(3000, '\xFF');

TEST_CASE_METHOD(Workspace, "A folder is mirrored, past a bad file, and a second run does what is left") {
  for (const char* name : {"music/a.wav", "music/Björk/1. b.wav", "music/deep/er/no extension", "music/.hidden.wav"}) {
    write_music(name);
  }
  write("music/cover.png", kPicture);
  write("music/notes.txt", "words");
  write("music/bad.flac", "fLaC but not for long");
  ok("ln -s . music/loop");

  const CommandResult first = run("sone encode music -o music/out -j 3");
  CHECK(first.status == 1);
  CHECK_THAT(first.err, Contains("sone: music/bad.flac: ") && Contains("3 files encoded, 1 failed"));
  CHECK(files("music/out") == "Björk/1. b.m4a a.m4a deep/er/no extension.m4a");

  write_music("music/bad.flac");
  CHECK_THAT(ok("sone encode music -o music/out --skip-existing").err, Contains("1 file encoded, 3 skipped"));
  ok("sone encode music/a.wav -o alone.m4a -j 1 && cmp alone.m4a music/out/a.m4a");
  ok("sone decode music alone.m4a -o back --container flac");
  CHECK(files("back") ==
        "alone.flac music/out/Björk/1. b.flac music/out/a.flac music/out/bad.flac "
        "music/out/deep/er/no extension.flac");
}

TEST_CASE_METHOD(Workspace, "Audio in a folder is either converted or named, and other files are passed over") {
  write_music("in.wav", 30000);
  write("album/unknown.ofr", "OFR and then bytes that nothing reads");
  write("album/notes.log", "words");
  ffmpeg("-i in.wav album/a.wv -f asf album/b.xyz -f ac3 album/c");
  ffmpeg("-f lavfi -i color=s=16x16:d=0.2 album/silent.mkv -c:v mpeg4 album/silent.mp4");
  ok("ln -s nowhere album/gone.flac && head -c 20 album/a.wv >album/stub.wv");
  const CommandResult result = run("sone encode album -o out --effort fast");
  CHECK(result.status == 1);
  CHECK_THAT(result.err,
             Contains("album/unknown.ofr: ") && Contains("album/gone.flac: ") && Contains("album/stub.wv: "));
  CHECK_THAT(result.err, Contains("3 failed") && !Contains("silent") && !Contains("notes"));
  CHECK(files("out") == "a.m4a b.m4a c.m4a");
}

TEST_CASE_METHOD(Workspace, "An output without audio is a failure if the input had some") {
  write_music("in.wav", 30000);
  write("header.wav", read("in.wav").substr(0, read("in.wav").find("data") + 8));
  refuses("sone encode header.wav", 1, "none of its audio could be read");
  ok("sone encode in.wav -o whole.mp3 -b 128");
  std::string mp3 = read("whole.mp3");
  mp3.replace(mp3.find("Info") + 8, 4, std::string("\0\0\0\1", 4));  // a count of one frame, and the rest is kept
  write("one.mp3", mp3);
  CHECK(audio("one.mp3").pcm.size() > 2 * 28000);
  ok("sone encode in.wav -o whole.m4a --fragment 100");
  std::string m4a = read("whole.m4a");
  m4a.replace(m4a.find("elst") + 16, 4, "\x01\x01\x01\x01");  // the edit starts after the last frame
  write("late.m4a", m4a);
  refuses("sone decode late.m4a", 1, "leaves none of its 31 frames");
}

TEST_CASE_METHOD(Workspace, "--max-rate brings a high rate down, by a whole factor where it can") {
  for (const auto& [from_hz, flags, to_hz] :
       std::vector<std::tuple<int, std::string, int>>{{88200, "48000", 44100},
                                                      {192000, "48000", 48000},
                                                      {176400, "48000 --codec mp3", 44100},
                                                      {44100, "48000", 44100},
                                                      {50000, "48000", 48000},
                                                      {48000, "44100", 44100},
                                                      {44100, "30000", 22050}}) {
    CAPTURE(from_hz, flags);
    write_music("in.wav", 3000, {from_hz, 2, 0});
    CHECK_THAT(ok("sone encode in.wav -f -o - --max-rate " + flags + " >out").err, !Contains("--max-rate"));
    CHECK(info("out")["sample_rate_hz"] == to_hz);
  }
  write_music("high.wav", 3000, {96000, 2, 0});
  CHECK_THAT(ok("sone encode high.wav").err, Contains("96000 Hz") && Contains("see --max-rate 48000"));
  refuses("sone encode high.wav -f --max-rate 48000 --rate 44100", 2, "excludes");
  refuses("sone encode high.wav --codec mp2 --max-rate 8000", 2, "mp2 has no rate below 16000 Hz");
}

TEST_CASE_METHOD(Workspace, "Outputs beside their inputs are not inputs the next time") {
  write_music("album/a.wav");
  ok("sone encode album --codec mp2");
  CHECK_THAT(ok("sone encode album --codec mp2 -f").err, Contains("1 file encoded, 1 skipped"));
  CHECK(files() == "album/a.mp2 album/a.wav");
}

TEST_CASE_METHOD(Workspace, "Brackets and commas in an argument mean nothing", "[tags]") {
  write_music("[1999] Live, Again [FLAC]/a.wav");
  ok("sone encode '[1999] Live, Again [FLAC]' -o '[out]' --title '[untitled]'");
  CHECK(info("'[out]/a.m4a'")["tags"]["TITLE"][0] == "[untitled]");
}

TEST_CASE_METHOD(Workspace, "Two inputs cannot share an output") {
  write_music("one/a.wav");
  write_music("two/a.wav", 100);
  const CommandResult result = run("sone encode one/a.wav two/a.wav ./one/a.wav -o out -f");
  CHECK(result.status == 1);
  CHECK_THAT(result.err, Contains("two/a.wav: out/a.m4a is already the output for one/a.wav") && Contains("1 skipped"));
  CHECK(info("out/a.m4a")["samples"] == 5000);
  refuses("sone encode one two -o all.m4a", 2, "names a folder");
  refuses("sone decode one", 1, "nothing to decode");
}

TEST_CASE_METHOD(Workspace, "Lists are read as people save them") {
  write_music("music/x/é 1.wav", 100);
  write_music("music/y/2.wav", 100);
  const std::string plain = "x/é 1.wav\ny/2.wav\n";
  write("music/plain.txt", plain);
  ok("iconv -f UTF-8 -t UTF-16 music/plain.txt >music/wide.txt");
  for (const std::string& list :
       {plain, read("music/wide.txt"),
        std::string("\xEF\xBB\xBF#EXTM3U\r\n#EXTINF:1,x\r\nx\\é 1.wav\r\n\r\n \"y\\2.wav\" "),
        std::string("music/x/é 1.wav") + '\0' + path("music/y/2.wav") + '\0',
        std::string("x/\xE9 1.wav\r\ny/2.wav\r\n"),
        "file://" + path("music/x/%C3%A9%201.wav") + "\nfile://localhost" + path("music/y/2.wav"),
        std::string("[Playlist]\r\nFile2=y/2.wav\r\nTitle2=z\r\nFile1=x/%c3%a9%201.wav\r\nVersion=2")}) {
    CAPTURE(list);
    write("music/list", list);
    ok("rm -rf out && sone encode --list music/list -o out");
    CHECK(files("out") == "x/é 1.m4a y/2.m4a");
  }
  write("music/list", "y/2.wav\nx/\xE8 1.wav\nhttp://127.0.0.1/a.mp3\n");
  const CommandResult legacy = run("sone encode --list music/list -o legacy");
  CHECK(legacy.status == 1);
  CHECK_THAT(legacy.err, Contains("x/\\xe8 1.wav: no such file (line 2 of music/list); save the list as UTF-8"));
  CHECK_THAT(legacy.err, Contains("opens only local files (line 3"));
  CHECK(files("legacy") == "2.m4a");
}

TEST_CASE_METHOD(Workspace, "Tags and cover art survive every conversion, and so does the length", "[tags]") {
  write_music("in.wav");
  write("cover.png", kPicture);
  const json expected = {{"TITLE", {"Für Élise 🎹"}},
                         {"ARTIST", {"坂本龍一", "Кино"}},
                         {"DATE", {"1810"}},
                         {"TRACKNUMBER", {"3/12"}},
                         {"REPLAYGAIN_TRACK_GAIN", {"-3 dB"}}};
  json in_flac = expected;
  in_flac.update({{"TRACKNUMBER", {"3"}}, {"TRACKTOTAL", {"12"}}});
  std::string line =
      "sone encode in.wav --title 'Für Élise 🎹' --artist 坂本龍一 --artist Кино --tag date=1810 --tag TrackNumber=3 "
      "--tag tracktotal=12 --tag replaygain_track_gain='-3 dB' --cover cover.png";
  for (const std::string name : {"a.m4a", "b.flac", "c.mp3", "d.wav", "e.m4a", "f.mp3", "g.aiff", "h.aac"}) {
    CAPTURE(name);
    const bool is_pcm = name.ends_with("flac") || name.ends_with("wav") || name.ends_with("aiff");
    ok((name[0] == 'a' ? line : (is_pcm ? "sone decode " : "sone encode ") + line) + " -o " + name);
    line = name;
    json facts = info(name);
    CHECK(facts["tags"].erase("ITUNSMPB") == (name.ends_with("m4a") ? 1 : 0));
    CHECK(facts["tags"] == (name == "b.flac" ? in_flac : expected));
    CHECK(facts["pictures"] == json{{{"mime_type", "image/png"}, {"bytes", kPicture.size()}}});
    CHECK(facts["warnings"].empty());
    if (name != "h.aac") CHECK(audio(name).pcm.size() == 2 * 5000);
  }
  for (const std::string name : {"e.m4a", "f.mp3"}) {
    CHECK(ok("ffprobe -v quiet -show_entries format_tags=title -of csv=p=0 " + name).out == "Für Élise 🎹\n");
  }
}

TEST_CASE_METHOD(Workspace, "Flags replace and remove tags, and tagging leaves the audio alone", "[tags]") {
  write_music("in.wav");
  ok("sone encode in.wav -o bare.m4a && sone encode in.wav -o a.m4a --title Old --tag tracknumber=B2 --artist Gone");
  CHECK(audio("a.m4a").pcm == audio("bare.m4a").pcm);
  CHECK(info("a.m4a")["tags"]["ITUNSMPB"] == info("bare.m4a")["tags"]["ITUNSMPB"]);
  ok("sone encode a.m4a -o - --title New --tag artist= | cat >b.aac");
  CHECK(info("b.aac")["tags"] == json{{"TITLE", {"New"}}, {"TRACKNUMBER", {"B2"}}});
  ok("sone decode a.m4a --no-tags");
  CHECK(info("a.wav")["tags"].empty());
  refuses("sone encode in.wav -o c.latm --title T", 2, "no place for tags");
  refuses("sone encode in.wav --tag title", 2, "NAME=VALUE");
  refuses("sone encode in.wav --tag iTunSMPB=0", 2, "the encoder's");
  refuses("sone encode in.wav --title '\xE9'", 2, "not UTF-8");
  refuses("sone encode in.wav --cover in.wav", 1, "JPEG, PNG");
}

TEST_CASE_METHOD(Workspace, "Names and tags stay text on the terminal and in JSON", "[tags]") {
  const std::string hostile = "\x1b[31m\"\\\n\xC2\x9B";
  write_music(hostile + ".wav");
  const std::string said = ok("sone encode ./*.wav -o a.m4a --title " + shell_word(hostile)).err;
  for (const std::string& shown : {said, ok("sone info a.m4a").out, ok("sone info a.m4a --json").out}) {
    CHECK_THAT(shown, Contains("[31m") && !Contains("\x1b") && !Contains("\xC2\x9B"));
  }
  CHECK(info("a.m4a")["tags"]["TITLE"][0] == hostile);
}

}  // namespace
}  // namespace sone::test
