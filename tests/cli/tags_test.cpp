// The names, languages and private frames of tags, and tags for old players.
#include <nlohmann/json.hpp>

#include "tests/cli/workspace.h"

namespace sone::test {
namespace {

using namespace std::string_literals;
using Catch::Contains;
using nlohmann::json;

/// Shorter than 128 bytes, so that its size reads alike in versions 2.3 and 2.4.
std::string frame(const std::string& id, const std::string& body) {
  return id + "\0\0\0"s + static_cast<char>(body.size()) + "\0\0"s + body;
}

std::string id3v2(char version, const std::string& frames) {
  return "ID3"s + version + "\0\0\0\0"s + static_cast<char>(frames.size() >> 7) +
         static_cast<char>(frames.size() & 0x7F) + frames;
}

TEST_CASE_METHOD(Workspace, "From ID3 to ID3 every frame stays that does not describe the old encoding", "[tags]") {
  write_music("in.wav", 30000);
  ok("sone encode in.wav -o bare.mp3");
  const std::vector<std::string> kept = {frame("GEOB", "\0application/octet-stream\0\0Cues\0\1\xFF"s),
                                         frame("POPM", "me\0\xC4\0\0\0\7"s),
                                         frame("PRIV", "Deck\0\0\1"s),
                                         frame("SYLT", "\0deu\2\1\0la\0\0\0\1\0"s),
                                         frame("COMM", "\0deu\0gut"s),
                                         frame("COMM", "\0fra\0bon"s),
                                         frame("USLT", "\0swe\0la"s),
                                         frame("TXXX", "\0Mixed Case\0x"s),
                                         frame("XYZW", "unknown")};
  std::string frames = frame("TSSE", "\0old encoder"s) + frame("TLEN", "\0001"s) + frame("TIT2", "\0Old"s);
  for (const std::string& each : kept) frames += each;
  for (const char version : {'\3', '\4'}) {
    write("in.mp3", id3v2(version, frames) + read("bare.mp3"));
    for (const std::string command :
         {"encode in.mp3 -o out.mp3", "encode in.mp3 --id3 2.3 -o out.aac", "decode in.mp3 -o out.wav"}) {
      CAPTURE(command);
      CHECK_THAT(ok("sone " + command + " -f --title New").err, !Contains("warning"));
      const std::string output = read(command.substr(command.rfind(' ') + 1));
      for (const std::string& each : kept) CHECK(output.find(each) != std::string::npos);
      for (const char* gone : {"old encoder", "TLEN", "Old"}) CHECK(output.find(gone) == std::string::npos);
    }
  }
  CHECK_THAT(ok("sone encode in.mp3").err,
             Contains("warning: not carried over: GEOB (DJ cues or other objects), POPM (ratings), PRIV (private "
                      "data), SYLT (synchronised lyrics), XYZW\n"));
  CHECK_THAT(read("in.m4a"), Contains("Mixed Case"));
  CHECK_THAT(ok("sone encode in.mp3 -o late.mp3 --start 0.1").err,
             Contains("not carried over: GEOB (DJ cues or other objects), SYLT (synchronised lyrics)\n"));
}

TEST_CASE_METHOD(Workspace, "Fields get each format's customary name, whatever they came under", "[tags]") {
  write_music("in.wav");
  ffmpeg(
      "-i in.wav -metadata 'ALBUM ARTIST=Band' -metadata YEAR=1999 -metadata UNSYNCEDLYRICS=la -metadata TOTALTRACKS=9 "
      "-metadata TRACKNUMBER=3 "
      "-metadata MUSICBRAINZ_ALBUMID=a -metadata RELEASETYPE=live -metadata ACOUSTID_ID=b -metadata COMMENTS=note "
      "in.flac");
  ok("sone encode in.flac -o a.mp3 && sone encode a.mp3 -o b.m4a && sone decode b.m4a -o c.flac");
  for (const std::string name : {"a.mp3", "b.m4a"}) {
    const json tags =
        json::parse(ok("ffprobe -v error -of json -show_entries format_tags " + name).out)["format"]["tags"];
    const json expected = {{"album_artist", "Band"},
                           {"date", "1999"},
                           {name == "a.mp3" ? "lyrics-eng" : "lyrics", "la"},
                           {"track", "3/9"},
                           {"comment", "note"},
                           {"MusicBrainz Album Id", "a"},
                           {"MusicBrainz Album Type", "live"},
                           {"Acoustid Id", "b"}};
    CAPTURE(name, tags);
    for (const auto& [key, value] : expected.items()) CHECK(tags.value(key, json()) == value);
  }
  const json tags = info("c.flac")["tags"];
  CHECK((tags["MUSICBRAINZ_ALBUMID"][0] == "a" && tags["RELEASETYPE"][0] == "live" && tags["ACOUSTID_ID"][0] == "b"));
  ok("sone encode in.flac -o d.m4a --tag date=2000 --tag 'album artist='");
  CHECK((info("d.m4a")["tags"]["DATE"] == json{"2000"} && !info("d.m4a")["tags"].contains("ALBUMARTIST")));
}

TEST_CASE_METHOD(Workspace, "Tags and pictures come out of other containers too", "[tags]") {
  write_music("in.wav");
  ffmpeg("-f lavfi -i color=s=8x8 -frames:v 1 cover.png");
  const std::string fields = " -metadata title=Größe -metadata album_artist=Band -metadata track=3 ";
  for (const std::string output : {"a.wv", "a.wma", "-attach cover.png -metadata:s:t mimetype=image/png a.mka",
                                   "-i cover.png -c:a alac -c:v copy -disposition:v attached_pic a.m4a"}) {
    CAPTURE(output);
    const size_t last_blank = output.rfind(' ') + 1;
    ffmpeg("-i in.wav " + output.substr(0, last_blank) + fields + output.substr(last_blank));
    ok("sone encode -f -o out.mp3 " + output.substr(last_blank));
    const json facts = info("out.mp3");
    CHECK(facts["tags"] == json{{"TITLE", {"Größe"}}, {"ALBUMARTIST", {"Band"}}, {"TRACKNUMBER", {"3"}}});
    CHECK(facts["pictures"].size() == (last_blank > 0 ? 1 : 0));
  }
}

TEST_CASE_METHOD(Workspace, "MP4 items that have no field stay in MP4, and are named elsewhere", "[tags]") {
  write_music("in.wav");
  ffmpeg("-i in.wav -metadata hd_video=1 -metadata keywords=k in.m4a");
  CHECK_THAT(ok("sone encode in.m4a -o out.m4a").err, !Contains("warning"));
  CHECK(ok("ffprobe -v error -show_entries format_tags=hd_video,keywords -of csv=p=0 out.m4a").out == "k,1\n");
  CHECK_THAT(ok("sone encode in.m4a -o out.mp3").err, Contains("not carried over: hdvd, keyw"));
}

TEST_CASE_METHOD(Workspace, "Old players get ID3v2.3 and ID3v1", "[tags]") {
  write_music("in.wav");
  ok("sone encode in.wav -o a.mp3 --id3 2.3 --id3v1 --title 'Größe 音' --artist A --artist B --tag date=1999-05-06 "
     "--tag tracknumber=3/12 --tag genre=Rock --tag mood=calm");
  const std::string bytes = read("a.mp3");
  CHECK_THAT(bytes, Catch::StartsWith("ID3\3") && Contains("TYER") && !Contains("TDRC"));
  CHECK(bytes.substr(bytes.size() - 128) ==
        "TAGGr\xF6\xDF"
        "e ?" +
            std::string(23, 0) + "A" + std::string(59, 0) + "1999" + std::string(29, 0) + "\3\x11");
  const json facts = info("a.mp3");
  CHECK((facts["tags"]["ARTIST"] == json{"A/B"} && facts["tags"]["MOOD"] == json{"calm"} &&
         facts["tags"]["TITLE"][0] == "Größe 音"));
  CHECK((facts["samples"] == 5000 && facts["warnings"].empty()));
  refuses("sone encode in.wav --id3v1", 2, "no ID3v1 tag");
  refuses("sone encode in.wav -o b.mp3 --id3 2.2", 2, "2.3, 2.4");
}

TEST_CASE_METHOD(Workspace, "--cover auto takes the picture that stands for each folder", "[tags]") {
  const auto picture = [](size_t bytes) { return "\xFF\xD8\xFF" + std::string(bytes - 3, 'x'); };
  for (const std::string folder : {"named", "lone", "unclear", "none"}) write_music("music/" + folder + "/a.wav");
  write("music/named/back.jpg", picture(10));
  write("music/named/Folder.JPG", picture(20));
  write("music/lone/scan.jpeg", picture(30));
  write("music/unclear/1.jpg", picture(40));
  write("music/unclear/2.jpg", picture(50));
  ok("sone encode music -o out --cover auto");
  CHECK(info("out/named/a.m4a")["pictures"][0]["bytes"] == 20);
  CHECK(info("out/lone/a.m4a")["pictures"][0]["bytes"] == 30);
  CHECK((info("out/unclear/a.m4a")["pictures"].empty() && info("out/none/a.m4a")["pictures"].empty()));
}

}  // namespace
}  // namespace sone::test
